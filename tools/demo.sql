\echo
\echo '10,000 riders, 9,000 drivers, and an offer wherever two are within 1 km.'
\echo 'Which offers earn the most, if nobody takes more than one?'
\echo
\set ECHO queries
SELECT source AS rider, target AS driver, weight AS earns
FROM mr_weighted_matching('offers', 0.2) ORDER BY rider LIMIT 5;
SELECT scan, stage, rows_alive, rows_sampled, workers, duration FROM mr_last_rounds;
SELECT input_rows, result_rows, round(objective) AS earned, round(bound) AS at_most, round(ratio::numeric, 4) AS ratio
FROM mr_last_run;
\set ECHO none
SELECT format('Proven: no matching earns over %s%% more. Try your own data with "make psql".',
			  ceil((ratio - 1) * 10000) / 100) AS verdict
FROM mr_last_run \gset
\echo :verdict
