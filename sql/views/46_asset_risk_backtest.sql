-- One row per unit, method and share: how many of the next failures fell on the assets at the top of the list.
create or replace view asset_risk_backtest as
select
    unit,      --: unit, km or bay; each has its own list.
    method,    --: How the list was made: model (as asset_risk is), class_rate or past_failures.
    origins,   --: The last years of the log that were each forecast from those before; shorter steps in a log of under two years.
    failures,  --: Failures of the listed assets in those years.
    share,     --: Share of the whole quantity, from the top of the list.
    caught     --: Share of the failures that fell on it.
from results.asset_risk_backtest;
