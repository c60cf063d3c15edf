-- One row per site in the site registers, with the latest value stated for each column.

create or replace view sites as
with named as (
    select r.* replace (n.name as site), f.source_file, (f.load_order, r.position) as recency,
        other_columns(other_headers, other_cells) as other
    from site_records r
    join source_files f using (file_id)
    join names n on n.field = 'site' and n.spelling = r.site
)
select
    site,  --: Site, in its commonest spelling.
    arg_max(customers_served, recency) as customers_served,  --: Customers connected.
    arg_max(observed_from, recency) as observed_from,  --: When logging began at the site.
    arg_max(observed_to, recency) as observed_to,  --: When logging ended, as written: a bare date is its midnight.
    arg_max(cost_per_kwh, recency) as cost_per_kwh,  --: Cost of a kWh not supplied.
    arg_max(source_file, recency) as source_file,  --: Name of the latest register that lists the site.
    list_reduce(list(other order by recency) filter (other is not null), lambda old, new: map_concat(old, new))
        as other  --: The register's columns that are no field, by header, as in other['Diameter']. Blank cells are left out.
from named
group by site
