-- One row per asset that only the log names. It is known from its first failure on, and that one is not counted.
from listed_spells where false
union all by name
select cell, asset, 1 as quantity, first_at as from_at from followed where not is_listed
