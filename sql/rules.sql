-- Arguments, NULLs, lists of ids, and the reports.
\set SHOW_CONTEXT never
SELECT count(*) FROM mr_last_run;
CREATE TEMP TABLE e (source, target, weight) AS VALUES (1, 2, 5), (2, 3, 4), (3, 4, 5);
CREATE TEMP TABLE m (set_id, element) AS VALUES (1, 1), (2, 1), (2, 2);
CREATE TEMP SEQUENCE counter;
CREATE FUNCTION pg_temp.try(call text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
	answer text;
	hint text;
BEGIN
	EXECUTE format('SELECT string_agg(x::text, '' '' ORDER BY x) FROM mr_%s AS x', call) INTO answer;
	RETURN answer;
EXCEPTION WHEN OTHERS THEN
	GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
	RETURN concat_ws(E'\n    ', SQLSTATE || ': ' || SQLERRM, nullif(hint, ''));
END $$;
\pset format unaligned
\pset tuples_only on

SELECT pg_temp.try(call) FROM (VALUES
	($$weighted_matching(NULL)$$), ($$weighted_matching('e', NULL)$$), ($$weighted_matching('e', 1.1)$$),
	($$weighted_matching('e', 'NaN')$$), ($$weighted_matching('e', effort => 10)$$),
	($$weighted_matching('e', seed => NULL)$$), ($$weighted_matching('e', bipartite => NULL)$$),
	($$weighted_matching('counter')$$), ($$weighted_matching(1)$$),
	($$weighted_matching('e', 1, 9, -9223372036854775807)$$),
	($$b_matching('e', -1)$$), ($$b_matching('e', 0)$$), ($$b_matching('e', 2147483647)$$),
	($$b_matching('e', 1, epsilon => 0)$$), ($$b_matching('e', 1, target_b => 2)$$),
	($$set_cover('m', method => 'best')$$), ($$set_cover('m', epsilon => 1e-300)$$),
	($$maximal_independent_set('e', method => NULL)$$)) AS calls (call);

-- Values in lists.  Each row is tried as weights, as capacities and as weights of sets.
CREATE TEMP TABLE list (id int, weight float8);
CREATE FUNCTION pg_temp.try_list(rows text) RETURNS SETOF text LANGUAGE plpgsql AS $$
BEGIN
	TRUNCATE list;
	EXECUTE 'INSERT INTO list VALUES ' || rows;
	RETURN NEXT pg_temp.try($q$vertex_cover('e', vertices => 'list')$q$);
	RETURN NEXT pg_temp.try($q$b_matching('e', 2, capacities => 'list')$q$);
	RETURN NEXT pg_temp.try($q$set_cover('m', sets => 'list')$q$);
END $$;
SELECT pg_temp.try_list('(1, 0), (2, 9), (3, 1), (4, 2), (4, 2), (5, 1)');
SELECT pg_temp.try_list('(1, 1), (3, 1), (4, 1)');
SELECT pg_temp.try_list('(1, 1), (1, 2)');
SELECT pg_temp.try_list('(1, -1)');
SELECT pg_temp.try_list('(1, NULL)');
SELECT pg_temp.try_list('(1, 0.5), (2, 1), (3, 1), (4, 9)');

-- One set with two weights; an element with no set; NULLs in arrays.
CREATE TEMP TABLE torn (set_id, element, weight) AS VALUES (1, 1, 1), (1, 2, 2);
SELECT pg_temp.try($$set_cover('torn')$$);
CREATE TEMP TABLE lost (element, set_id) AS VALUES (1, '{1}'::int[]), (2, '{}');
SELECT pg_temp.try($$set_cover('lost')$$);
CREATE TEMP TABLE holes (set_id, elements) AS VALUES (1, '{1,NULL}'::int[]), (2, '{}'), (3, NULL), (NULL, '{9}'), (4, '{{2},{2}}');
SELECT pg_temp.try($$set_cover('holes')$$);

-- A row with a NULL is skipped, but its ids are vertices.
INSERT INTO e VALUES (5, NULL, 1), (NULL, NULL, 1), (6, 7, NULL);
SELECT pg_temp.try($$weighted_matching('e')$$);
\pset tuples_only off
SELECT problem, method, input_rows, skipped_rows, vertices, result_rows, objective, ratio < 1.001 AS proven,
	guarantee, rounds, scans, workers, peak_memory <= memory_budget AS within FROM mr_last_run;
SELECT scan, stage, rows_alive, rows_sampled, bytes_sent > 0 AND bytes_received > 0 AS counted FROM mr_last_rounds;
SELECT count(*) FROM mr_last_certificate;
SELECT count(*) FROM mr_vertex_coloring('e');
DELETE FROM e WHERE source > 4 OR source IS NULL;

-- The guarantees.
SELECT count(*) FROM mr_b_matching('e', 4, epsilon => 0.25);
SELECT guarantee FROM mr_last_run;
SELECT count(*) FROM mr_set_cover('m', epsilon => 1);
SELECT guarantee FROM mr_last_run;
SELECT count(*) FROM mr_set_cover('m', method => 'local_ratio');
SELECT guarantee FROM mr_last_run;
SELECT count(*) FROM mr_maximal_clique('e');
SELECT guarantee IS NULL FROM mr_last_run;

-- A failed call leaves no report.
SET mrapprox.keep_certificate = on;
SELECT count(*) FROM mr_vertex_cover('e');
SELECT * FROM mr_last_certificate ORDER BY 1;
SELECT count(*) FROM mr_vertex_cover('e', 2);
SELECT (SELECT count(*) FROM mr_last_run) + (SELECT count(*) FROM mr_last_rounds) + (SELECT count(*) FROM mr_last_certificate) AS rows_left;

-- The floor.
SET work_mem = '64kB';
SELECT count(*) FROM mr_weighted_matching('e');
SET mrapprox.max_memory = '64kB';
SELECT count(*) FROM mr_weighted_matching('e');
