-- One row per asset in service, the likeliest to fail first. Where no register lists a class by id, the rows
-- are the assets that the log names.
create or replace view asset_risk as
select
    site,           --: The site.
    device_class,   --: The device class.
    asset_id,       --: The asset.
    quantity,       --: Its size, in the unit beside it.
    unit,           --: unit, km or bay.
    is_listed,      --: False where only the log names it. Assets that have never failed are then missing.
    age_years,      --: Its age at the end of the period; null if unknown.
    failures,       --: Its failures in the period, with those of a like unit that it replaced.
    past_expected,  --: The failures that a like asset at its site would have had; for an unlisted one, after its first.
    expected,       --: Failures expected in the next 12 months.
    p_any,          --: Chance of at least one.
    rank,           --: Place by expected over quantity; 1 is worst.
    reason,         --: What raises its rate most above that of its class.
    is_bad_actor    --: Whether it has failed more often than chance and the usual differences between assets explain.
from results.asset_risk
order by rank;
