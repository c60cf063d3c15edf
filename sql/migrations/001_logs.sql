-- What was read from each file. Every row of every file is kept as it was read; the views decide
-- which version is current, so taking a file out again loses nothing that another file holds.

create table source_files (
    file_id integer not null,
    load_order integer,          -- a later export has a higher number
    source_file varchar not null,
    path varchar not null,
    sha256 varchar not null,
    status varchar not null,
    kind varchar,
    rows_read bigint not null,
    rows_known bigint not null,
    rows_rejected bigint not null,
    rows_skipped bigint not null,
    message varchar,
    notes varchar,
    layout varchar,
    options varchar not null,    -- the reading options given, as JSON
    context varchar not null,    -- digest of the settings and saved layouts that applied
    first_start timestamp,
    last_start timestamp,
    last_moment timestamp,
    ingested_at timestamp not null
);

-- Sites and classes are stored as spelled; `names` says what each spelling is shown as.
create table log_records (
    file_id integer,
    position integer,            -- counts the rows of a file, through all its sheets
    source_sheet varchar,
    source_row integer,
    event_id varchar using compression uncompressed,  -- packing ids takes a tenth of a large load
    site varchar,
    device_class varchar,
    asset_id varchar using compression uncompressed,
    started_at timestamp,
    has_start_time boolean,
    ended_at timestamp,
    duration_s double,
    is_open boolean,
    planned boolean,
    cause varchar,
    mode varchar,
    repair_h double,
    customers double,
    customer_minutes double,
    customers_served double,
    power_kw double,
    cost double,
    flags varchar
);

create table asset_records (
    file_id integer,
    position integer,
    source_sheet varchar,
    source_row integer,
    site varchar,
    device_class varchar,
    asset_id varchar,
    quantity double,
    unit varchar,
    in_service timestamp,
    retired timestamp
);

create table site_records (
    file_id integer,
    position integer,
    source_sheet varchar,
    source_row integer,
    site varchar,
    customers_served double,
    observed_from timestamp,
    observed_to timestamp,
    cost_per_kwh double
);

create table rejected_records (
    file_id integer,
    source_sheet varchar,
    source_row integer,
    reason_code varchar,
    reason varchar,
    raw varchar
);

-- Log records that are not current, and the file whose loading made them so.
create table replaced_records (
    file_id integer,
    position integer,
    by_file_id integer,
    is_corrected boolean         -- false: another record says the same
);

-- Log records that may repeat one in an earlier file, and were kept.
create table doubtful_records (file_id integer, position integer);

-- `field` is 'site' or 'device_class'. A spelling that means "none" has no row in `names`.
create table spellings (file_id integer, field varchar, spelling varchar, records bigint);
create table names (field varchar, spelling varchar, name varchar);
create table aliases (spelling varchar, name varchar);
