-- Small inputs that solvers often get wrong.
CREATE FUNCTION pg_temp.load(rows text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
	TRUNCATE e;
	INSERT INTO e SELECT part[1]::int, part[2]::int, coalesce(part[3], '1')::float8
	FROM regexp_matches(rows, '(\d+)-(\d+)(?::(\S+))?', 'g') AS part;
END $$;
CREATE TEMP TABLE e (source int, target int, weight float8);
\pset tuples_only on
\pset format unaligned

-- Taking the best edge first is poor: 1-12 and 2-11.
SELECT pg_temp.load('1-11:.95 1-12:.94 2-11:.93 2-12:.01');
SELECT * FROM mr_weighted_matching('e') ORDER BY 1;
SELECT * FROM mr_b_matching('e', 1) ORDER BY 1;

-- A tie does not follow the order of rows.
SELECT pg_temp.load('1-11 1-12');
SELECT target AS first_time FROM mr_weighted_matching('e') \gset
SELECT pg_temp.load('1-12 1-11');
SELECT target = :first_time FROM mr_weighted_matching('e');

-- Direction means nothing: one edge matched, two coloured, a clique of two.
SELECT pg_temp.load('1-2 2-1 3-2');
SELECT count(*) FROM mr_weighted_matching('e');
SELECT count(*) FROM mr_b_matching('e', 5);
SELECT count(*), max(color) FROM mr_edge_coloring('e');
SELECT count(*) FROM mr_maximal_clique('e');

-- Weights are not cut to integers.
SELECT pg_temp.load('1-2:.4 3-4:.6');
SELECT count(*), sum(weight) FROM mr_weighted_matching('e');

-- Equal weights: three edges.
SELECT pg_temp.load('1-4 2-4 2-5 2-6 3-4 3-5 3-6');
SELECT count(*) FROM mr_weighted_matching('e');

-- One id on both sides: 10 if bipartite, and otherwise 3.
SELECT pg_temp.load('1-1:5 2-2:5 1-2:3');
SELECT sum(weight) FROM mr_weighted_matching('e', bipartite => true);
SELECT sum(weight) FROM mr_weighted_matching('e');
SELECT sum(weight) FROM mr_b_matching('e', 2, bipartite => true, target_b => 1);
SELECT count(*), max(color) FROM mr_edge_coloring('e', bipartite => true);

-- Parallel edges: the heaviest row, as stored.
SELECT pg_temp.load('1-2:1 2-1:7');
SELECT * FROM mr_weighted_matching('e');
SELECT * FROM mr_b_matching('e', 2, effort => 0);

-- An edge of weight 0 or less is never chosen, even if another row of its pair is worse.
SELECT pg_temp.load('1-2:0 3-4:-1 4-3:-2 5-6:1e-300');
SELECT * FROM mr_weighted_matching('e');

-- Loops are covered, and otherwise ignored.
SELECT pg_temp.load('1-1 2-2 3-3');
SELECT array_agg(vertex ORDER BY vertex) FROM mr_vertex_cover('e');
SELECT count(*), max(color) FROM mr_vertex_coloring('e');
SELECT pg_temp.load('1-2 2-2 2-3');
SELECT array_agg(vertex ORDER BY vertex) FROM mr_maximal_independent_set('e');

-- Maximal is not enough, and a vertex with no edge counts: 1, 3, 4.
SELECT pg_temp.load('1-2 2-3');
CREATE TEMP TABLE v AS SELECT 4 AS vertex;
SELECT array_agg(vertex ORDER BY vertex) FROM mr_maximal_independent_set('e', vertices => 'v');
SELECT count(*), max(color) FROM mr_vertex_coloring('e', vertices => 'v');

-- Text ids: two colours.
CREATE TEMP TABLE t (source, target) AS VALUES ('a', 'b'), ('b', 'c');
SELECT count(DISTINCT color) FROM mr_edge_coloring_as(NULL::text, 't');

-- The smallest sets: 1, 2.  A useless set: 1, 3.
CREATE TEMP VIEW m AS SELECT source AS set_id, target AS element FROM e;
SELECT pg_temp.load('1-1 2-2');
SELECT array_agg(set_id ORDER BY set_id) FROM mr_set_cover('m');
SELECT pg_temp.load('1-1 1-2 1-3 2-1 2-2 3-4');
SELECT array_agg(set_id ORDER BY set_id) FROM mr_set_cover('m');
SELECT array_agg(set_id ORDER BY set_id) FROM mr_set_cover('m', method => 'local_ratio');

-- No rows give no rows.
TRUNCATE e;
SELECT count(*) FROM mr_weighted_matching('e');
SELECT input_rows, vertices, result_rows, objective, bound, ratio FROM mr_last_run;
SELECT count(*) FROM mr_set_cover('m');
SELECT count(*) FROM mr_set_cover('m', method => 'local_ratio', effort => 0);
SELECT * FROM mr_maximal_independent_set('e', vertices => 'v');
SELECT * FROM mr_vertex_coloring('e', vertices => 'v');
