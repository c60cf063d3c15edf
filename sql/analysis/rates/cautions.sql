-- One row per site whose count is in doubt, with the reason.
with doubts as (
    select site, finding, sum(records) as records, sum(epoch(last_at - first_at)) / 86400 as days
    from results.data_quality
    group by all
),

sites as (
    select site, sum(failures) as failures, max(days) as days
    from (select site, sum(failures) as failures, sum(years) * 365 as days from cell_bins group by site, device_class)
    group by site
)

select site, case
    when bool_or(finding = 'no_records') then 'no_records'
    when bool_or(finding = 'few_records') then 'few_records'
    when sum(records) filter (finding = 'not_in_register') > 0.5 * max(failures) then 'not_in_register'
    when sum(records) filter (finding = 'unlisted') > 0.2 * max(failures) then 'unlisted'
    when sum(doubts.days) filter (finding in ('silence', 'began_late', 'gone_silent')) > 0.2 * max(sites.days) then 'silence'
end as caution
from doubts
join sites using (site)
group by site
