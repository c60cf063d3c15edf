-- One row per current row of the asset registers: one asset, or a quantity of one class at a site.
-- A later register replaces what earlier ones say of the same asset, or of the same site and class.

create or replace view assets as
with named as (
    select
        r.* replace (coalesce(s.name, '(no site)') as site, coalesce(c.name, '(no class)') as device_class),
        upper(r.asset_id) as asset_key, f.load_order, f.source_file
    from asset_records r
    join source_files f using (file_id)
    left join names s on s.field = 'site' and s.spelling = r.site
    left join names c on c.field = 'device_class' and c.spelling = r.device_class
),
listed_sites as (select distinct load_order, site from named),
listed_groups as (
    select site, device_class, max(load_order) as latest,
        max(load_order) filter (asset_id is null) as latest_total
    from named
    group by all
),
-- Ids may repeat across sites, so an asset has moved only if the later register covers its old site.
relisted as (
    select old.file_id, old.position
    from named old
    join (select distinct load_order, asset_key, site = '(no site)' as anywhere from named) new
        on new.asset_key = old.asset_key and new.load_order > old.load_order
    left join listed_sites covered on covered.load_order = new.load_order and covered.site = old.site
    where covered.site is not null or new.anywhere or old.site = '(no site)'
)
select
    site,  --: Site, in its commonest spelling.
    device_class,  --: Device class, in its commonest spelling.
    asset_id,  --: Id of the asset; null where the row gives a total for the class.
    quantity,  --: How much equipment, in the unit beside it.
    unit,  --: unit, km or bay. Metres are converted to km.
    in_service,  --: When it entered service; null if not stated.
    retired,  --: When it left service; null if it has not.
    source_file,  --: Name of the register.
    source_sheet,  --: Name of the sheet; null outside workbooks.
    source_row,  --: Row number, as a spreadsheet shows it.
    file_id,  --: The file in ingest_log.
    duty,  --: The share of time that it runs, above 0 and up to 1; null if not stated.
    other_columns(other_headers, other_cells) as other  --: The register's columns that are no field, by header, as in other['Diameter']. Blank cells are left out.
from named
join listed_groups using (site, device_class)
anti join relisted using (file_id, position)
where load_order >= if(asset_id is null, latest, coalesce(latest_total, 0))
