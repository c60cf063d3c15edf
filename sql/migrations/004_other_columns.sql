-- The columns that are no field: their headers, and a row's cells, each joined by chr(1), which no text
-- that is read holds. Null where they were not stored. The views make a map of them: storing one
-- takes twenty times as long.
alter table log_records add column description varchar;
alter table log_records add column x double;
alter table log_records add column y double;
alter table log_records add column other_headers varchar;
alter table log_records add column other_cells varchar;

alter table asset_records add column duty double;
alter table asset_records add column other_headers varchar;
alter table asset_records add column other_cells varchar;

alter table site_records add column other_headers varchar;
alter table site_records add column other_cells varchar;

-- Why a loaded file's figures may be wrong. The report words each code in its own language.
create table load_warnings (
    file_id integer,
    position integer,            -- the weightiest comes first
    code varchar,
    subject varchar,             -- the column or sheet that it is about
    share double                 -- of the file's rows
);
