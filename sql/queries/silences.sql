-- Stretches with no records that are too long to be chance; a null site is the whole fleet.
select site, first_at::date as first_day, last_at::date as last_day, finding in ('gone_silent', 'log_ended') as to_the_end
from data_quality
where finding in ('silence', 'began_late', 'gone_silent', 'log_ended')
order by site nulls first, first_day
