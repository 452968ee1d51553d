\echo Use "CREATE EXTENSION mrapprox" to load this file. \quit

-- The solvers.  None is STRICT, since most arguments may be NULL, and none is
-- PARALLEL SAFE, since each starts parallel queries of its own.

CREATE FUNCTION mr_weighted_matching(
	edges regclass, mu float8 DEFAULT 0.2, effort int DEFAULT 1, seed bigint DEFAULT 0,
	bipartite bool DEFAULT false,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL,
	weight_column name DEFAULT NULL)
RETURNS TABLE (source bigint, target bigint, weight float8)
AS 'MODULE_PATHNAME', 'mr_weighted_matching' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_weighted_matching(
	regclass, float8, int, bigint, bool, name, name, name)
IS 'a near-maximum-weight set of edges, no two at one vertex';

CREATE FUNCTION mr_weighted_matching_as(
	id_type anyelement,
	edges regclass, mu float8 DEFAULT 0.2, effort int DEFAULT 1, seed bigint DEFAULT 0,
	bipartite bool DEFAULT false,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL,
	weight_column name DEFAULT NULL)
RETURNS TABLE (source anyelement, target anyelement, weight float8)
AS 'MODULE_PATHNAME', 'mr_weighted_matching' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_weighted_matching_as(
	anyelement, regclass, float8, int, bigint, bool, name, name, name)
IS 'mr_weighted_matching, returning ids of the type of id_type';

CREATE FUNCTION mr_b_matching(
	edges regclass, b int, mu float8 DEFAULT 0.2, epsilon float8 DEFAULT 0.1,
	effort int DEFAULT 1, seed bigint DEFAULT 0,
	capacities regclass DEFAULT NULL, bipartite bool DEFAULT false,
	target_b int DEFAULT NULL, target_capacities regclass DEFAULT NULL,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL,
	weight_column name DEFAULT NULL)
RETURNS TABLE (source bigint, target bigint, weight float8)
AS 'MODULE_PATHNAME', 'mr_b_matching' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_b_matching(
	regclass, int, float8, float8, int, bigint, regclass, bool, int, regclass, name, name, name)
IS 'a near-maximum-weight set of edges, at most b at each vertex';

CREATE FUNCTION mr_b_matching_as(
	id_type anyelement,
	edges regclass, b int, mu float8 DEFAULT 0.2, epsilon float8 DEFAULT 0.1,
	effort int DEFAULT 1, seed bigint DEFAULT 0,
	capacities regclass DEFAULT NULL, bipartite bool DEFAULT false,
	target_b int DEFAULT NULL, target_capacities regclass DEFAULT NULL,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL,
	weight_column name DEFAULT NULL)
RETURNS TABLE (source anyelement, target anyelement, weight float8)
AS 'MODULE_PATHNAME', 'mr_b_matching' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_b_matching_as(
	anyelement, regclass, int, float8, float8, int, bigint, regclass, bool, int, regclass, name, name, name)
IS 'mr_b_matching, returning ids of the type of id_type';

CREATE FUNCTION mr_vertex_cover(
	edges regclass, mu float8 DEFAULT 0.2, vertices regclass DEFAULT NULL,
	effort int DEFAULT 1, seed bigint DEFAULT 0,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL)
RETURNS TABLE (vertex bigint, weight float8)
AS 'MODULE_PATHNAME', 'mr_vertex_cover' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_vertex_cover(
	regclass, float8, regclass, int, bigint, name, name)
IS 'a near-minimum-weight set of vertices that touches every edge';

CREATE FUNCTION mr_vertex_cover_as(
	id_type anyelement,
	edges regclass, mu float8 DEFAULT 0.2, vertices regclass DEFAULT NULL,
	effort int DEFAULT 1, seed bigint DEFAULT 0,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL)
RETURNS TABLE (vertex anyelement, weight float8)
AS 'MODULE_PATHNAME', 'mr_vertex_cover' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_vertex_cover_as(
	anyelement, regclass, float8, regclass, int, bigint, name, name)
IS 'mr_vertex_cover, returning ids of the type of id_type';

CREATE FUNCTION mr_set_cover(
	members regclass, mu float8 DEFAULT 0.2, sets regclass DEFAULT NULL,
	method text DEFAULT 'greedy', epsilon float8 DEFAULT 0.1,
	effort int DEFAULT 1, seed bigint DEFAULT 0,
	set_column name DEFAULT NULL, element_column name DEFAULT NULL,
	weight_column name DEFAULT NULL)
RETURNS TABLE (set_id bigint, weight float8)
AS 'MODULE_PATHNAME', 'mr_set_cover' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_set_cover(
	regclass, float8, regclass, text, float8, int, bigint, name, name, name)
IS 'a near-minimum-weight choice of sets that covers every element';

CREATE FUNCTION mr_set_cover_as(
	id_type anyelement,
	members regclass, mu float8 DEFAULT 0.2, sets regclass DEFAULT NULL,
	method text DEFAULT 'greedy', epsilon float8 DEFAULT 0.1,
	effort int DEFAULT 1, seed bigint DEFAULT 0,
	set_column name DEFAULT NULL, element_column name DEFAULT NULL,
	weight_column name DEFAULT NULL)
RETURNS TABLE (set_id anyelement, weight float8)
AS 'MODULE_PATHNAME', 'mr_set_cover' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_set_cover_as(
	anyelement, regclass, float8, regclass, text, float8, int, bigint, name, name, name)
IS 'mr_set_cover, returning ids of the type of id_type';

CREATE FUNCTION mr_maximal_independent_set(
	edges regclass, mu float8 DEFAULT 0.2, vertices regclass DEFAULT NULL,
	method text DEFAULT 'classes', effort int DEFAULT 1, seed bigint DEFAULT 0,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL)
RETURNS TABLE (vertex bigint)
AS 'MODULE_PATHNAME', 'mr_maximal_independent_set' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_maximal_independent_set(
	regclass, float8, regclass, text, int, bigint, name, name)
IS 'a large maximal set of vertices with no edge among them';

CREATE FUNCTION mr_maximal_independent_set_as(
	id_type anyelement,
	edges regclass, mu float8 DEFAULT 0.2, vertices regclass DEFAULT NULL,
	method text DEFAULT 'classes', effort int DEFAULT 1, seed bigint DEFAULT 0,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL)
RETURNS TABLE (vertex anyelement)
AS 'MODULE_PATHNAME', 'mr_maximal_independent_set' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_maximal_independent_set_as(
	anyelement, regclass, float8, regclass, text, int, bigint, name, name)
IS 'mr_maximal_independent_set, returning ids of the type of id_type';

CREATE FUNCTION mr_maximal_clique(
	edges regclass, mu float8 DEFAULT 0.2, effort int DEFAULT 1, seed bigint DEFAULT 0,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL)
RETURNS TABLE (vertex bigint)
AS 'MODULE_PATHNAME', 'mr_maximal_clique' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_maximal_clique(
	regclass, float8, int, bigint, name, name)
IS 'a large maximal set of vertices that are all adjacent';

CREATE FUNCTION mr_maximal_clique_as(
	id_type anyelement,
	edges regclass, mu float8 DEFAULT 0.2, effort int DEFAULT 1, seed bigint DEFAULT 0,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL)
RETURNS TABLE (vertex anyelement)
AS 'MODULE_PATHNAME', 'mr_maximal_clique' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_maximal_clique_as(
	anyelement, regclass, float8, int, bigint, name, name)
IS 'mr_maximal_clique, returning ids of the type of id_type';

CREATE FUNCTION mr_vertex_coloring(
	edges regclass, mu float8 DEFAULT 0.2, vertices regclass DEFAULT NULL,
	effort int DEFAULT 1, seed bigint DEFAULT 0,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL)
RETURNS TABLE (vertex bigint, color int)
AS 'MODULE_PATHNAME', 'mr_vertex_coloring' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_vertex_coloring(
	regclass, float8, regclass, int, bigint, name, name)
IS 'few colours for the vertices, different at the ends of each edge';

CREATE FUNCTION mr_vertex_coloring_as(
	id_type anyelement,
	edges regclass, mu float8 DEFAULT 0.2, vertices regclass DEFAULT NULL,
	effort int DEFAULT 1, seed bigint DEFAULT 0,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL)
RETURNS TABLE (vertex anyelement, color int)
AS 'MODULE_PATHNAME', 'mr_vertex_coloring' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_vertex_coloring_as(
	anyelement, regclass, float8, regclass, int, bigint, name, name)
IS 'mr_vertex_coloring, returning ids of the type of id_type';

CREATE FUNCTION mr_edge_coloring(
	edges regclass, mu float8 DEFAULT 0.2, effort int DEFAULT 1, seed bigint DEFAULT 0,
	bipartite bool DEFAULT false,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL)
RETURNS TABLE (source bigint, target bigint, color int)
AS 'MODULE_PATHNAME', 'mr_edge_coloring' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_edge_coloring(
	regclass, float8, int, bigint, bool, name, name)
IS 'few colours for the edges, all different at each vertex';

CREATE FUNCTION mr_edge_coloring_as(
	id_type anyelement,
	edges regclass, mu float8 DEFAULT 0.2, effort int DEFAULT 1, seed bigint DEFAULT 0,
	bipartite bool DEFAULT false,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL)
RETURNS TABLE (source anyelement, target anyelement, color int)
AS 'MODULE_PATHNAME', 'mr_edge_coloring' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_edge_coloring_as(
	anyelement, regclass, float8, int, bigint, bool, name, name)
IS 'mr_edge_coloring, returning ids of the type of id_type';

-- The reports.  They are kept in the memory of the backend that made the call.

CREATE FUNCTION mr_internal_last_run()
RETURNS TABLE (
	problem text, method text, input_rows bigint, skipped_rows bigint, vertices bigint,
	result_rows bigint, objective float8, bound float8, ratio float8, guarantee float8,
	rounds int, scans int, workers int, memory_budget bigint, peak_memory bigint,
	duration interval)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL RESTRICTED ROWS 1;
COMMENT ON FUNCTION mr_internal_last_run() IS 'internal: the rows of mr_last_run';

CREATE VIEW mr_last_run AS SELECT * FROM mr_internal_last_run();
COMMENT ON VIEW mr_last_run IS 'the quality and cost of the last call in this connection';

CREATE FUNCTION mr_internal_last_rounds()
RETURNS TABLE (
	scan int, stage text, rows_alive bigint, rows_sampled bigint, workers int,
	bytes_sent bigint, bytes_received bigint, duration interval)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL RESTRICTED ROWS 10;
COMMENT ON FUNCTION mr_internal_last_rounds() IS 'internal: the rows of mr_last_rounds';

CREATE VIEW mr_last_rounds AS SELECT * FROM mr_internal_last_rounds();
COMMENT ON VIEW mr_last_rounds IS 'each scan of the last call in this connection';

CREATE FUNCTION mr_internal_last_certificate()
RETURNS TABLE (
	id text, other_id text, value float8)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL RESTRICTED ROWS 1000;
COMMENT ON FUNCTION mr_internal_last_certificate() IS 'internal: the rows of mr_last_certificate';

CREATE VIEW mr_last_certificate AS SELECT * FROM mr_internal_last_certificate();
COMMENT ON VIEW mr_last_certificate IS 'the proof of the last bound, if mrapprox.keep_certificate was on';

GRANT SELECT ON mr_last_run, mr_last_rounds, mr_last_certificate TO PUBLIC;

-- The aggregates that a round runs.  They take the broadcast, two ids and a weight.

CREATE FUNCTION mr_internal_step(internal, bytea, "any", "any", "any") RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION mr_internal_step(internal, bytea, "any", "any", "any")
IS 'internal: folds a row into a summary';

CREATE FUNCTION mr_internal_shard_step(internal, bytea, "any", "any", "any", int) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION mr_internal_shard_step(internal, bytea, "any", "any", "any", int)
IS 'internal: folds a row of a shard into a summary';

CREATE FUNCTION mr_internal_serialize(internal) RETURNS bytea
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION mr_internal_serialize(internal)
IS 'internal: packs the summary of a worker';

CREATE FUNCTION mr_internal_deserialize(bytea, internal) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION mr_internal_deserialize(bytea, internal)
IS 'internal: receives the summary of a worker';

CREATE FUNCTION mr_internal_combine(internal, internal) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION mr_internal_combine(internal, internal)
IS 'internal: merges the summary of a worker';

CREATE FUNCTION mr_internal_finish(internal) RETURNS bytea
AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION mr_internal_finish(internal)
IS 'internal: packs the summary of a round';

CREATE AGGREGATE mr_internal_round(bytea, "any", "any", "any") (
	STYPE = internal, SFUNC = mr_internal_step,
	SERIALFUNC = mr_internal_serialize, DESERIALFUNC = mr_internal_deserialize,
	COMBINEFUNC = mr_internal_combine,
	FINALFUNC = mr_internal_finish, FINALFUNC_MODIFY = READ_WRITE,
	PARALLEL = SAFE);
COMMENT ON AGGREGATE mr_internal_round(bytea, "any", "any", "any")
IS 'internal: one round over local rows';

-- The last argument tells shards apart in error messages.  It is not parallel:
-- a shard's plan holds the broadcast as a constant, which is slow to pass to workers.
CREATE AGGREGATE mr_internal_shard(bytea, "any", "any", "any", int) (
	STYPE = internal, SFUNC = mr_internal_shard_step,
	FINALFUNC = mr_internal_finish, FINALFUNC_MODIFY = READ_WRITE);
COMMENT ON AGGREGATE mr_internal_shard(bytea, "any", "any", "any", int)
IS 'internal: one round over the rows of a shard';
