-- `other` holds the columns that are no field, by header. It is null where they were not stored.
alter table log_records add column description varchar;
alter table log_records add column x double;
alter table log_records add column y double;
alter table log_records add column other map(varchar, varchar);

alter table asset_records add column duty double;
alter table asset_records add column other map(varchar, varchar);

alter table site_records add column other map(varchar, varchar);
