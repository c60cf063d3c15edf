-- One row per report and square of the map that has a failure.
select site, x, y, width, height, is_degrees, count(*) as failures
from points
group by grouping sets ((site, x, y, width, height, is_degrees), (x, y, width, height, is_degrees))
