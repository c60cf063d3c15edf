-- Log records that repeat one of an earlier file in every field. They are not current, and are stored as a
-- pointer to that record, so that an export which repeats its past takes little room.
create table shared_records (
    file_id integer,
    position integer,
    source_sheet varchar,
    source_row integer,
    kept_file_id integer,
    kept_position integer,
    own_other struct(headers varchar, cells varchar)  -- null where the other columns are the same too
);

-- From this format on, source_files.path is relative to the workspace if the file lies inside it.
