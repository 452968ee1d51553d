-- Checks answers in plain SQL, without any of mrapprox's own code.
--
--     SELECT * FROM verify('vertex_cover', 'edges', 'effort => 0', list => 'weights');
--
-- makes the call, leaves its rows in the temporary table "answer", raises an
-- error if they or the report are wrong, and returns the report.  The input has
-- the columns source, target and perhaps weight, or set_id and element.  "list"
-- has an id and then a weight or capacity.

CREATE FUNCTION expect_none(complaint text, query text) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
	example text;
BEGIN
	EXECUTE format('SELECT string_agg(found::text, '' '') FROM (%s) AS found', query)
		INTO example;
	IF example IS NOT NULL THEN
		RAISE EXCEPTION '%: %', complaint, left(example, 200);
	END IF;
END $$;

CREATE FUNCTION expect_that(complaint text, holds bool) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
	IF holds IS NOT TRUE THEN
		RAISE EXCEPTION '%', complaint;
	END IF;
END $$;

CREATE FUNCTION nearly_equal(a float8, b float8) RETURNS bool LANGUAGE sql IMMUTABLE
RETURN abs(a - b) <= 1e-9 * greatest(abs(a), abs(b));

CREATE FUNCTION column_type(relation regclass, wanted name) RETURNS text LANGUAGE sql STABLE
RETURN (SELECT atttypid::regtype::text FROM pg_attribute WHERE attrelid = relation AND attname = wanted);

-- "given" is the input; "pair" has one row (u, v, weight) for each edge; "ends" has each from both ends.
CREATE PROCEDURE view_edges(input regclass, bipartite bool) LANGUAGE plpgsql AS $$
BEGIN
	EXECUTE format('CREATE TEMP VIEW given AS SELECT source, target, %s::float8 AS weight FROM %s',
		CASE WHEN column_type(input, 'weight') IS NULL THEN '1' ELSE 'weight' END, input);
	EXECUTE format('CREATE TEMP VIEW pair AS SELECT %s, max(weight) AS weight FROM given
		WHERE source IS NOT NULL AND target IS NOT NULL AND %s GROUP BY 1, 2',
		CASE WHEN bipartite THEN 'source AS u, target AS v'
			ELSE 'least(source, target) AS u, greatest(source, target) AS v' END,
		CASE WHEN bipartite THEN 'true' ELSE 'source <> target' END);
	CREATE TEMP VIEW ends AS
		SELECT source AS here, target AS there FROM given WHERE source <> target
		UNION ALL SELECT target, source FROM given WHERE source <> target;
	CREATE TEMP VIEW vertex AS
		SELECT source AS id FROM given WHERE source IS NOT NULL
		UNION SELECT target FROM given WHERE target IS NOT NULL
		UNION SELECT id FROM listed;
END $$;

CREATE PROCEDURE check_edges_are_rows(bipartite bool) LANGUAGE plpgsql AS $$
BEGIN
	PERFORM expect_none('not a row', 'SELECT source, target FROM answer EXCEPT SELECT source, target FROM given');
	PERFORM expect_none('a pair twice', format('SELECT %s FROM answer GROUP BY 1, 2 HAVING count(*) > 1',
		CASE WHEN bipartite THEN 'source, target' ELSE 'least(source, target), greatest(source, target)' END));
	EXECUTE format('CREATE TEMP VIEW used AS SELECT source AS id, false AS is_target, answer.* FROM answer
		UNION ALL SELECT target, %L, answer.* FROM answer', bipartite);
END $$;

CREATE PROCEDURE check_matching(run mr_last_run, bipartite bool, b int) LANGUAGE plpgsql AS $$
DECLARE
	proven float8;
BEGIN
	CALL check_edges_are_rows(bipartite);
	PERFORM expect_none('not the weight of that row', 'SELECT * FROM answer EXCEPT SELECT * FROM given WHERE weight > 0');
	PERFORM expect_none('not the heaviest row', format('SELECT given.* FROM given
		JOIN (TABLE answer UNION ALL SELECT target, source, weight FROM answer WHERE NOT %L) AS chosen USING (source, target)
		WHERE given.weight > chosen.weight', bipartite));
	PERFORM expect_none('over capacity', format('SELECT used.id FROM used
		LEFT JOIN listed ON listed.id = used.id AND NOT is_target
		GROUP BY used.id, is_target HAVING count(*) > coalesce(min(listed.value), %s)', b));
	PERFORM expect_that('objective', nearly_equal(run.objective, coalesce(sum(weight), 0))) FROM answer;
	IF current_setting('mrapprox.keep_certificate')::bool THEN
		SELECT coalesce(sum(y.value * coalesce(listed.value, b)), 0) INTO proven
			FROM proof AS y LEFT JOIN listed ON listed.id::text = y.id;
		SELECT proven + coalesce(sum(greatest(0, weight - coalesce(yu.value, 0) - coalesce(yv.value, 0))), 0)
			INTO proven FROM pair
			LEFT JOIN proof AS yu ON yu.id = u::text
			LEFT JOIN proof AS yv ON CASE WHEN bipartite THEN yv.other_id ELSE yv.id END = v::text;
		PERFORM expect_that(format('the certificate proves %s, not %s', proven, run.bound),
			proven <= run.bound * (1 + 1e-9));
	END IF;
END $$;

CREATE PROCEDURE check_cover_weights(run mr_last_run) LANGUAGE plpgsql AS $$
BEGIN
	PERFORM expect_none('wrong weight', 'SELECT id FROM answer AS chosen (id, weight) LEFT JOIN listed USING (id)
		WHERE weight <> coalesce(value, 1)');
	PERFORM expect_none('chosen twice', 'SELECT id FROM answer AS chosen (id) GROUP BY 1 HAVING count(*) > 1');
	PERFORM expect_that('objective', nearly_equal(run.objective, coalesce(sum(weight), 0))) FROM answer;
END $$;

CREATE PROCEDURE check_vertex_cover(run mr_last_run, is_refined bool) LANGUAGE plpgsql AS $$
DECLARE
	proven float8;
BEGIN
	CALL check_cover_weights(run);
	PERFORM expect_none('uncovered', 'SELECT * FROM given WHERE source IS NOT NULL AND target IS NOT NULL
		AND NOT EXISTS (SELECT FROM answer WHERE vertex = source)
		AND NOT EXISTS (SELECT FROM answer WHERE vertex = target)');
	IF is_refined THEN
		PERFORM expect_none('redundant', 'SELECT vertex FROM answer
			EXCEPT SELECT source FROM given WHERE source = target
			EXCEPT SELECT here FROM ends WHERE NOT EXISTS (SELECT FROM answer WHERE vertex = there)');
	END IF;
	IF current_setting('mrapprox.keep_certificate')::bool THEN
		PERFORM expect_none('priced, but no edge',
			'SELECT id, other_id FROM proof EXCEPT SELECT source::text, target::text FROM given');
		SELECT (SELECT coalesce(sum(value), 0) FROM proof) - coalesce(sum(greatest(0, paid - coalesce(listed.value, 1))), 0)
			INTO proven
			FROM (SELECT id, sum(value) AS paid
				  FROM (SELECT id, value FROM proof UNION ALL SELECT other_id, value FROM proof WHERE other_id <> id) AS x
				  GROUP BY id) AS load
			LEFT JOIN listed ON listed.id::text = load.id;
		PERFORM expect_that(format('the certificate proves %s, not %s', proven, run.bound),
			proven >= run.bound * (1 - 1e-9));
	END IF;
END $$;

CREATE PROCEDURE check_set_cover(run mr_last_run, is_refined bool) LANGUAGE plpgsql AS $$
DECLARE
	proven float8;
BEGIN
	CALL check_cover_weights(run);
	PERFORM expect_none('uncovered', 'SELECT element FROM given EXCEPT SELECT element FROM given JOIN answer USING (set_id)');
	IF is_refined THEN
		PERFORM expect_none('redundant', 'SELECT set_id::text FROM answer EXCEPT
			SELECT min(set_id::text) FROM given JOIN answer USING (set_id) GROUP BY element HAVING count(*) = 1');
	END IF;
	IF current_setting('mrapprox.keep_certificate')::bool THEN
		PERFORM expect_none('priced, but no element', 'SELECT id FROM proof EXCEPT SELECT element::text FROM given');
		SELECT (SELECT coalesce(sum(value), 0) FROM proof) - coalesce(sum(greatest(0, paid - coalesce(listed.value, 1))), 0)
			INTO proven
			FROM (SELECT set_id, sum(value) AS paid FROM given JOIN proof ON id = element::text GROUP BY set_id) AS load
			LEFT JOIN listed ON listed.id = load.set_id;
		PERFORM expect_that(format('the certificate proves %s, not %s', proven, run.bound),
			proven >= run.bound * (1 - 1e-9));
	END IF;
END $$;

CREATE PROCEDURE check_independent_set() LANGUAGE plpgsql AS $$
BEGIN
	PERFORM expect_none('adjacent', 'SELECT * FROM ends
		WHERE here IN (SELECT vertex FROM answer) AND there IN (SELECT vertex FROM answer)');
	PERFORM expect_none('could be added', 'SELECT id FROM vertex EXCEPT SELECT vertex FROM answer
		EXCEPT SELECT there FROM ends JOIN answer ON vertex = here');
END $$;

\ir independent_set.sql

CREATE PROCEDURE check_clique() LANGUAGE plpgsql AS $$
BEGIN
	PERFORM expect_none('a member misses another, or an outsider misses none', '
		SELECT id FROM vertex LEFT JOIN answer ON answer.vertex = id
		LEFT JOIN (SELECT there AS id, count(DISTINCT here) AS members FROM ends JOIN answer ON vertex = here
				   GROUP BY there) AS beside USING (id)
		WHERE CASE WHEN answer.vertex IS NULL THEN coalesce(members, 0) = (SELECT count(*) FROM answer)
				   ELSE coalesce(members, 0) <> (SELECT count(*) - 1 FROM answer) END');
END $$;

CREATE PROCEDURE check_colors(run mr_last_run) LANGUAGE plpgsql AS $$
BEGIN
	PERFORM expect_that('colours run from 1 to the objective, with no gaps',
		count(DISTINCT color) = run.objective AND coalesce(min(color) = 1 AND max(color) = run.objective, true))
		FROM answer;
END $$;

CREATE PROCEDURE check_vertex_coloring(run mr_last_run) LANGUAGE plpgsql AS $$
BEGIN
	CALL check_colors(run);
	PERFORM expect_none('uncoloured', 'SELECT id FROM vertex EXCEPT SELECT vertex FROM answer');
	PERFORM expect_none('a clash', 'SELECT source, target FROM given JOIN answer AS a ON a.vertex = source
		JOIN answer AS b ON b.vertex = target WHERE a.color = b.color AND source <> target');
END $$;

CREATE PROCEDURE check_edge_coloring(run mr_last_run, bipartite bool) LANGUAGE plpgsql AS $$
BEGIN
	CALL check_colors(run);
	CALL check_edges_are_rows(bipartite);
	PERFORM expect_that('every edge is coloured', count(*) = run.result_rows) FROM pair;
	PERFORM expect_that('a clash', coalesce(bool_and(colors = degree), true)),
		expect_that('the bound is the largest degree', run.bound IS NULL OR coalesce(max(degree), 0) = run.bound)
		FROM (SELECT count(*) AS degree, count(DISTINCT color) AS colors FROM used GROUP BY id, is_target) AS degrees;
END $$;

CREATE PROCEDURE check_report(run mr_last_run) LANGUAGE plpgsql AS $$
BEGIN
	PERFORM expect_that('result_rows', count(*) = run.result_rows) FROM answer;
	PERFORM expect_that('scans and rounds', count(*) = run.scans AND count(*) FILTER (WHERE stage = 'round') = run.rounds)
		FROM mr_last_rounds;
	PERFORM expect_that(format('peak memory %s is over %s', run.peak_memory, run.memory_budget),
		run.peak_memory <= run.memory_budget);
	PERFORM expect_that(format('ratio %s is over %s', run.ratio, run.guarantee),
		run.guarantee IS NULL OR run.ratio <= run.guarantee);
	PERFORM expect_that('the bound is on the wrong side', run.bound IS NULL OR CASE
		WHEN run.problem ~ 'cover$|coloring' THEN run.bound <= run.objective ELSE run.bound >= run.objective END);
	IF run.problem <> 'assignment' THEN
		PERFORM expect_none('not a positive price', 'SELECT * FROM mr_last_certificate WHERE NOT value > 0');
	END IF;
END $$;

\ir assignment.sql
\ir coverage.sql

-- The SQL of a call.  "b" and "bipartite" count only where the function has them.
CREATE FUNCTION call_of(problem text, input regclass, arguments text = '', list regclass = NULL,
						bipartite bool = false, b int = 1) RETURNS text LANGUAGE sql STABLE
RETURN format('SELECT * FROM mr_%s_as(NULL::%s, %s)', problem,
	coalesce(column_type(input, 'source'), replace(column_type(input, 'set_id'), '[]', '')),
	concat_ws(', ', quote_literal(input::text), CASE WHEN problem = 'b_matching' THEN b END, nullif(arguments, ''),
		CASE WHEN bipartite THEN 'bipartite => true' END,
		CASE WHEN problem = 'b_matching' THEN 'capacities' WHEN problem IN ('set_cover', 'max_coverage') THEN 'sets' ELSE 'vertices' END
			|| ' => ' || quote_literal(list::text)));

-- Checks the table "answer", whoever filled it, against the objective and result_rows of "run".
CREATE PROCEDURE check_answer(problem text, input regclass, run mr_last_run, is_refined bool = false,
							  list regclass = NULL, bipartite bool = false, b int = 1) LANGUAGE plpgsql
SET client_min_messages = error SET jit = off SET enable_nestloop = off SET work_mem = '1GB' AS $$
DECLARE
	id_type text := coalesce(column_type(input, 'source'), replace(column_type(input, 'set_id'), '[]', ''));
BEGIN
	DROP TABLE IF EXISTS pg_temp.proof, pg_temp.listed CASCADE;
	DROP VIEW IF EXISTS pg_temp.given, pg_temp.used CASCADE;
	CREATE TEMP TABLE proof AS SELECT * FROM mr_last_certificate;
	EXECUTE format('CREATE TEMP TABLE listed (id %s, value float8)', id_type);
	IF list IS NOT NULL THEN
		EXECUTE format('INSERT INTO listed SELECT DISTINCT * FROM %s', list);
	END IF;
	ANALYZE answer, proof, listed;
	IF problem IN ('set_cover', 'max_coverage') THEN
		EXECUTE format('CREATE TEMP VIEW given AS SELECT DISTINCT * FROM (SELECT %s AS set_id, %s AS element FROM %s) AS x
			WHERE set_id IS NOT NULL AND element IS NOT NULL',
			CASE WHEN column_type(input, 'set_id') ~ '\[' THEN 'unnest(set_id)' ELSE 'set_id' END,
			CASE WHEN column_type(input, 'element') ~ '\[' THEN 'unnest(element)' ELSE 'element' END, input);
	ELSE
		CALL view_edges(input, bipartite);
	END IF;
	IF problem ~ 'maximal|vertex_coloring' THEN
		PERFORM expect_none('no vertex, or there twice', 'SELECT vertex FROM answer EXCEPT ALL SELECT id FROM vertex');
		PERFORM expect_that('objective', problem !~ 'maximal' OR run.objective = run.result_rows);
	END IF;
	CASE problem
		WHEN 'weighted_matching', 'b_matching' THEN CALL check_matching(run, bipartite, b);
		WHEN 'vertex_cover' THEN CALL check_vertex_cover(run, is_refined);
		WHEN 'set_cover' THEN CALL check_set_cover(run, is_refined);
		WHEN 'max_coverage' THEN NULL; -- check_max_coverage needs the arguments too
		WHEN 'maximal_independent_set' THEN CALL check_independent_set();
		WHEN 'weighted_independent_set' THEN CALL check_weighted_independent_set(run);
		WHEN 'maximal_clique' THEN CALL check_clique();
		WHEN 'vertex_coloring' THEN CALL check_vertex_coloring(run);
		WHEN 'edge_coloring' THEN CALL check_edge_coloring(run, bipartite);
	END CASE;
END $$;

CREATE FUNCTION verify(problem text, input regclass, arguments text = '', list regclass = NULL,
					   bipartite bool = false, b int = 1) RETURNS mr_last_run LANGUAGE plpgsql
SET client_min_messages = error AS $$
DECLARE
	run mr_last_run;
BEGIN
	DROP TABLE IF EXISTS pg_temp.answer CASCADE;
	EXECUTE 'CREATE TEMP TABLE answer AS ' || call_of(problem, input, arguments, list, bipartite, b);
	SELECT * INTO STRICT run FROM mr_last_run;
	CALL check_report(run);
	IF problem = 'assignment' THEN
		CALL check_assignment(input, run, arguments);
	ELSE
		CALL check_answer(problem, input, run, arguments !~ 'effort => 0', list, bipartite, b);
	END IF;
	IF problem = 'max_coverage' THEN
		CALL check_max_coverage(run, arguments);
	END IF;
	RETURN run;
END $$;
