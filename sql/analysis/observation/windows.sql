-- One row per site and class: from the first moment observed to the last, gaps included.
select site, device_class, min(from_at) as from_at, max(to_at) as to_at from spans group by all
