-- One row per report and day with a failure.
select scope, day, sum(amount) as amount, sum(failures) as failures from amounts group by scope, day
