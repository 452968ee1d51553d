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
SELECT format('Proven: no matching earns over %s%% more.',
			  ceil((ratio - 1) * 10000) / 100) AS verdict
FROM mr_last_run \gset
\echo :verdict

\echo
\echo 'Now each rider gets the nearest driver that can be spared, district by district:'
\echo 'as many rides as possible, and among those the least driving to the riders.'
\echo
\set ECHO queries
SELECT district, rider, driver, round(km::numeric, 2) AS km
FROM (SELECT district, r.id AS rider, d.id AS driver, km,
             mr_in_assignment(r.id, d.id, km) OVER (PARTITION BY district) AS chosen
      FROM riders AS r JOIN drivers AS d USING (district),
           LATERAL (SELECT point(r.x, r.y) <-> point(d.x, d.y) AS km) AS apart) AS pairs
WHERE chosen ORDER BY rider LIMIT 5;
SELECT input_rows, result_rows AS rides, round((objective / result_rows)::numeric, 3) AS mean_km, ratio
FROM mr_last_run;
\set ECHO none
\echo 'A ratio of 1 proves it the best there is. Try your own data with "make psql".'
