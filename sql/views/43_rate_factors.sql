-- One row per device class, factor and level: how the failure rate differs, with the other factors held alike.
create or replace view rate_factors as
select
    device_class,       --: The device class; null for all classes.
    factor,             --: age, length, month, year (the trend), past_failures, or the header of a column that is allowed for.
    level,              --: A band of years or km, a month from 1 to 12, a count of earlier failures, or the column's value.
    value,              --: The level as one number, such as the band's mean age; null for a column.
    ratio,              --: The rate at this level over that of the whole class.
    ratio_low,          --: Lower 95% limit of ratio.
    ratio_high,         --: Upper 95% limit of ratio.
    rate_per_100_year,  --: For age, length and columns: the fitted failures a year, per 100 of exposure_unit, of the assets at this level.
    exposure,           --: Their quantity times observed time, in years of exposure_unit.
    exposure_unit       --: unit, km or bay.
from results.rate_factors;
