-- One row per site and class whose size is known.
select distinct site, device_class, unit from spells
