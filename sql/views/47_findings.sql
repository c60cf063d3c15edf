-- One row per finding, the one with most at stake first. docs/report.md says what each kind's value is.
create or replace view findings as
select
    kind,           --: What was found, such as site_worse, site_old, bad_actor, wear or season.
    site,           --: The site that it is about; null for all sites.
    device_class,   --: The device class that it is about, if any.
    asset_id,       --: The asset that it is about, if any.
    position,       --: Its place on page one of the fleet's report; else null.
    site_position,  --: Its place on page one of its site's report; else null.
    name,           --: The cause, word, column, unit or clock that it is about, if any.
    measure,        --: failures, downtime, customer_minutes, cost or failures_per_customer.
    value,          --: Its main figure.
    value_low,      --: Lower 95% limit of value; null for a plain count or share of the past.
    value_high,     --: Upper 95% limit of value.
    stake,          --: What orders the findings: about the share of the measure that acting on it could save, raised for verdicts and alerts.
    figures         --: Its other figures, as JSON. They serve the report's wording, and may change.
from results.findings
order by stake desc;
