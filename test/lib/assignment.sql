-- Checks an assignment in plain SQL.  verify.sql includes this file.

-- An argument of the call, from the text of its named arguments.
CREATE FUNCTION argument_of(arguments text, wanted text, fallback text) RETURNS text LANGUAGE sql IMMUTABLE
RETURN coalesce(substring(arguments FROM '\m' || wanted || ' => ''?([\w.]+)'), fallback);

-- "offer" has the best allowed row of each pair.  With "maximize" its cost is negated.
CREATE PROCEDURE view_offers(input regclass, bipartite bool, sign int) LANGUAGE plpgsql AS $$
BEGIN
	DROP VIEW IF EXISTS pg_temp.offer, pg_temp.offered CASCADE;
	EXECUTE format('CREATE TEMP VIEW offered AS SELECT source, target, %s * %s::float8 AS cost FROM %s', sign,
		coalesce((SELECT min(name) FROM unnest('{cost, score, weight}'::text[]) AS name
				  WHERE column_type(input, name) IS NOT NULL), '0'), input);
	EXECUTE format('CREATE TEMP VIEW offer AS SELECT %s, min(cost) AS cost FROM offered
		WHERE source IS NOT NULL AND target IS NOT NULL AND cost <= 1e250 AND %s GROUP BY 1, 2',
		CASE WHEN bipartite THEN 'source, target' ELSE 'least(source, target) AS source, greatest(source, target) AS target' END,
		CASE WHEN bipartite THEN 'true' ELSE 'source <> target' END);
END $$;

-- "load" has the limits and the number of pairs of each vertex.  A table of limits has the columns id, min and max.
CREATE PROCEDURE count_loads(arguments text, bipartite bool) LANGUAGE plpgsql AS $$
DECLARE
	side text;
	ends text;
BEGIN
	DROP TABLE IF EXISTS pg_temp.load;
	CREATE TEMP TABLE load (is_target bool, id text, min int, max int, pairs int);
	FOREACH side IN ARRAY CASE WHEN bipartite THEN '{source, target}' ELSE '{source}' END::text[] LOOP
		ends := CASE WHEN bipartite THEN side ELSE 'unnest(ARRAY[source, target])' END;
		EXECUTE format('INSERT INTO load SELECT %L, id, coalesce(min, %s), coalesce(max, %s), coalesce(pairs, 0)
			FROM (SELECT id::text FROM (SELECT DISTINCT %4$s AS id FROM offered) AS ids WHERE id IS NOT NULL) AS seen
			FULL JOIN (SELECT DISTINCT id::text, min, max FROM %5$s) AS limits USING (id)
			LEFT JOIN (SELECT %4$s::text AS id, count(*) AS pairs FROM answer GROUP BY 1) AS taken USING (id)',
			side = 'target', argument_of(arguments, side || '_min', '0'), argument_of(arguments, side || '_max', '1'), ends,
			argument_of(arguments, side || '_limits', '(SELECT 0 AS id, 0 AS min, 0 AS max LIMIT 0) AS nothing'));
	END LOOP;
	ANALYZE load;
END $$;

-- The tolerance follows the terms that are added up, since they may cancel.
CREATE PROCEDURE check_assignment_certificate(total float8, pairs bigint) LANGUAGE plpgsql AS $$
DECLARE
	lambda float8 := coalesce((SELECT value FROM mr_last_certificate WHERE id IS NULL AND other_id IS NULL), 0);
	proven float8;
	magnitude float8;
BEGIN
	DROP TABLE IF EXISTS pg_temp.price;
	CREATE TEMP TABLE price AS SELECT id IS NULL AS is_target, coalesce(id, other_id) AS id, value AS p FROM mr_last_certificate;
	ANALYZE price;
	SELECT sum(term), sum(abs(term)) INTO proven, magnitude FROM (
		SELECT pairs * lambda
		UNION ALL SELECT p * CASE WHEN p > 0 THEN min ELSE max END FROM price JOIN load USING (is_target, id)
		UNION ALL SELECT least(0, cost - lambda - coalesce(u.p, 0) - coalesce(v.p, 0)) FROM offer
			LEFT JOIN price AS u ON NOT u.is_target AND u.id = source::text
			LEFT JOIN price AS v ON v.is_target AND v.id = target::text) AS terms (term);
	PERFORM expect_that(format('the certificate proves %s, not %s', proven, total), abs(proven - total) <= 1e-12 * magnitude);
END $$;

CREATE PROCEDURE check_assignment(input regclass, run mr_last_run, arguments text) LANGUAGE plpgsql
SET client_min_messages = error SET jit = off SET enable_nestloop = off SET work_mem = '1GB' AS $$
DECLARE
	bipartite bool := argument_of(arguments, 'bipartite', 'true');
	sign int := CASE WHEN argument_of(arguments, 'maximize', 'false')::bool THEN -1 ELSE 1 END;
BEGIN
	ANALYZE answer;
	CALL view_offers(input, bipartite, sign);
	CALL count_loads(arguments, bipartite);
	PERFORM expect_none('a pair twice', 'SELECT source, target FROM answer GROUP BY 1, 2 HAVING count(*) > 1');
	PERFORM expect_none('not the best row of an allowed pair', format('SELECT %s, %s * cost FROM answer EXCEPT TABLE offer',
		CASE WHEN bipartite THEN 'source, target' ELSE 'least(source, target), greatest(source, target)' END, sign));
	PERFORM expect_none('outside its limits', 'SELECT * FROM load WHERE pairs NOT BETWEEN min AND max');
	PERFORM expect_that('objective', abs(run.objective - coalesce(sum(cost), 0)) <= 1e-12 * coalesce(sum(abs(cost)), 0)) FROM answer;
	PERFORM expect_that('exact', run.ratio = 1 AND run.bound = run.objective);
	IF bipartite AND current_setting('mrapprox.keep_certificate')::bool THEN
		CALL check_assignment_certificate(sign * run.objective, run.result_rows);
	END IF;
END $$;
