-- Every view and column, with its meaning.
-- $view =
select view_name as view, column_name as "column", lower(data_type) as type, columns.comment as meaning
from duckdb_views() as views
join duckdb_columns() as columns on columns.table_oid = views.view_oid
where not views.internal and ($view is null or view_name = $view)
order by view_name, column_index
