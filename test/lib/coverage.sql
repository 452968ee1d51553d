-- Checks an answer of mr_max_coverage.  "arguments" names the budget, and perhaps a table of
-- elements with the columns id and value.

CREATE PROCEDURE check_max_coverage(run mr_last_run, arguments text) LANGUAGE plpgsql
SET client_min_messages = error SET jit = off SET enable_nestloop = off SET work_mem = '1GB' AS $$
DECLARE
	budget float8 := substring(arguments, 'budget => ''?([^,'']+)');
	elements text := substring(arguments, 'elements => ''([^'']+)');
BEGIN
	DROP TABLE IF EXISTS pg_temp.ranked, pg_temp.worth;
	CREATE TEMP TABLE ranked AS SELECT row_number() OVER (ORDER BY ctid) AS place, * FROM answer;
	EXECUTE format('CREATE TEMP TABLE worth AS SELECT element, min(place) AS place, %s AS value
		FROM given LEFT JOIN ranked USING (set_id) %s GROUP BY element',
		CASE WHEN elements IS NULL THEN '1::float8' ELSE 'coalesce(min(value), 1)' END,
		'LEFT JOIN ' || elements || ' ON id = element');
	PERFORM expect_none('wrong weight', 'SELECT set_id FROM answer LEFT JOIN listed ON id = set_id
		WHERE weight <> coalesce(value, 1)');
	PERFORM expect_that('over the budget', coalesce(sum(weight), 0) <= budget * (1 + 1e-15)),
		expect_that('objective', nearly_equal(run.objective, coalesce(sum(gain), 0))) FROM answer;
	PERFORM expect_none('not its gain', 'SELECT set_id, gain, added FROM ranked
		LEFT JOIN (SELECT place, sum(value) AS added FROM worth GROUP BY place) AS steps USING (place)
		WHERE (gain > 0 AND nearly_equal(gain, added)) IS NOT TRUE');
	PERFORM expect_none('out of order', 'SELECT later.* FROM ranked AS later
		JOIN ranked AS earlier ON earlier.place = later.place - 1
		WHERE later.gain * earlier.weight > earlier.gain * later.weight * (1 + 1e-12)');
	PERFORM expect_none('an open set does not come first', 'SELECT set_id FROM given
		JOIN listed ON id = set_id JOIN worth USING (element) LEFT JOIN (SELECT place, weight FROM ranked) AS first USING (place)
		WHERE listed.value = 0 AND worth.value > 0 AND first.weight IS DISTINCT FROM 0');
	PERFORM expect_that('no bound', run.bound IS NOT NULL);
END $$;
