-- `other` holds the columns that are no field, by header. It is null where they were not stored.
alter table log_records add column description varchar;
alter table log_records add column x double;
alter table log_records add column y double;
alter table log_records add column other map(varchar, varchar);

alter table asset_records add column duty double;
alter table asset_records add column other map(varchar, varchar);

alter table site_records add column other map(varchar, varchar);

-- Why a loaded file's figures may be wrong. The report words each code in its own language.
create table load_warnings (
    file_id integer,
    position integer,            -- the weightiest comes first
    code varchar,
    subject varchar,             -- the column or sheet that it is about
    share double                 -- of the file's rows
);
