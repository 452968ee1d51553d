\echo Use "ALTER EXTENSION mrapprox UPDATE TO '0.2.0'" to load this file. \quit

CREATE FUNCTION mr_assignment(
	pairs regclass, maximize bool DEFAULT false, bipartite bool DEFAULT true,
	source_min int DEFAULT 0, source_max int DEFAULT 1,
	target_min int DEFAULT 0, target_max int DEFAULT 1,
	source_limits regclass DEFAULT NULL, target_limits regclass DEFAULT NULL,
	seed bigint DEFAULT 0,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL,
	cost_column name DEFAULT NULL)
RETURNS TABLE (source bigint, target bigint, cost float8)
AS 'MODULE_PATHNAME', 'mr_assignment' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_assignment(
	regclass, bool, bool, int, int, int, int, regclass, regclass, bigint, name, name, name)
IS 'as many pairs as the limits allow, at the least total cost';

CREATE FUNCTION mr_assignment_as(
	id_type anyelement,
	pairs regclass, maximize bool DEFAULT false, bipartite bool DEFAULT true,
	source_min int DEFAULT 0, source_max int DEFAULT 1,
	target_min int DEFAULT 0, target_max int DEFAULT 1,
	source_limits regclass DEFAULT NULL, target_limits regclass DEFAULT NULL,
	seed bigint DEFAULT 0,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL,
	cost_column name DEFAULT NULL)
RETURNS TABLE (source anyelement, target anyelement, cost float8)
AS 'MODULE_PATHNAME', 'mr_assignment' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_assignment_as(
	anyelement, regclass, bool, bool, int, int, int, int, regclass, regclass, bigint, name, name, name)
IS 'mr_assignment, returning ids of the type of id_type';

CREATE FUNCTION mr_max_coverage(
	members regclass, budget float8, mu float8 DEFAULT 0.2,
	sets regclass DEFAULT NULL, elements regclass DEFAULT NULL,
	effort int DEFAULT 1, seed bigint DEFAULT 0,
	set_column name DEFAULT NULL, element_column name DEFAULT NULL,
	weight_column name DEFAULT NULL)
RETURNS TABLE (set_id bigint, weight float8, gain float8)
AS 'MODULE_PATHNAME', 'mr_max_coverage' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_max_coverage(
	regclass, float8, float8, regclass, regclass, int, bigint, name, name, name)
IS 'sets that fit a budget and cover elements of nearly the greatest value';

CREATE FUNCTION mr_max_coverage_as(
	id_type anyelement,
	members regclass, budget float8, mu float8 DEFAULT 0.2,
	sets regclass DEFAULT NULL, elements regclass DEFAULT NULL,
	effort int DEFAULT 1, seed bigint DEFAULT 0,
	set_column name DEFAULT NULL, element_column name DEFAULT NULL,
	weight_column name DEFAULT NULL)
RETURNS TABLE (set_id anyelement, weight float8, gain float8)
AS 'MODULE_PATHNAME', 'mr_max_coverage' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_max_coverage_as(
	anyelement, regclass, float8, float8, regclass, regclass, int, bigint, name, name, name)
IS 'mr_max_coverage, returning ids of the type of id_type';

CREATE FUNCTION mr_weighted_independent_set(
	edges regclass, vertices regclass, mu float8 DEFAULT 0.2,
	effort int DEFAULT 1, seed bigint DEFAULT 0,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL)
RETURNS TABLE (vertex bigint, weight float8)
AS 'MODULE_PATHNAME', 'mr_weighted_independent_set' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_weighted_independent_set(
	regclass, regclass, float8, int, bigint, name, name)
IS 'a near-maximum-weight set of vertices, no two of them adjacent';

CREATE FUNCTION mr_weighted_independent_set_as(
	id_type anyelement,
	edges regclass, vertices regclass, mu float8 DEFAULT 0.2,
	effort int DEFAULT 1, seed bigint DEFAULT 0,
	source_column name DEFAULT NULL, target_column name DEFAULT NULL)
RETURNS TABLE (vertex anyelement, weight float8)
AS 'MODULE_PATHNAME', 'mr_weighted_independent_set' LANGUAGE C STABLE COST 100000;
COMMENT ON FUNCTION mr_weighted_independent_set_as(
	anyelement, regclass, regclass, float8, int, bigint, name, name)
IS 'mr_weighted_independent_set, returning ids of the type of id_type';

-- Being VOLATILE, it is evaluated after a call in the FROM list of the same query.
CREATE FUNCTION mr_report() RETURNS mr_last_run
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL RESTRICTED;
COMMENT ON FUNCTION mr_report() IS 'the row of mr_last_run, or NULL';

CREATE FUNCTION mr_internal_progress()
RETURNS TABLE (
	pid int, datid oid, relid oid, problem text, stage text, scans int, rows_alive bigint,
	objective float8, bound float8)
AS 'MODULE_PATHNAME' LANGUAGE C VOLATILE PARALLEL RESTRICTED ROWS 10;
COMMENT ON FUNCTION mr_internal_progress() IS 'internal: the rows of mr_stat_progress';

CREATE VIEW mr_stat_progress AS SELECT * FROM mr_internal_progress();
COMMENT ON VIEW mr_stat_progress IS 'each call that is running, in any connection';

GRANT SELECT ON mr_stat_progress TO PUBLIC;

-- The window functions.  They are PARALLEL RESTRICTED because their reports must reach the
-- connection's own process; the query below them may still have workers.

CREATE FUNCTION mr_in_matching(
	source "any", target "any", weight float8, bipartite bool,
	source_b int DEFAULT 1, target_b int DEFAULT 1,
	effort int DEFAULT 1, seed bigint DEFAULT 0)
RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE C WINDOW STABLE PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION mr_in_matching(
	"any", "any", float8, bool, int, int, int, bigint)
IS 'whether the row, an edge, is in a heavy matching of its partition';

CREATE FUNCTION mr_in_assignment(
	source "any", target "any", cost float8,
	maximize bool DEFAULT false, bipartite bool DEFAULT true,
	source_min int DEFAULT 0, source_max int DEFAULT 1,
	target_min int DEFAULT 0, target_max int DEFAULT 1, seed bigint DEFAULT 0)
RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE C WINDOW STABLE PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION mr_in_assignment(
	"any", "any", float8, bool, bool, int, int, int, int, bigint)
IS 'whether the row, a pair, is in the cheapest full assignment of its partition';

CREATE FUNCTION mr_edge_color(
	source "any", target "any", bipartite bool,
	effort int DEFAULT 1, seed bigint DEFAULT 0)
RETURNS int
AS 'MODULE_PATHNAME' LANGUAGE C WINDOW STABLE PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION mr_edge_color(
	"any", "any", bool, int, bigint)
IS 'a colour for the row, an edge, that no other row at its ends has';

CREATE FUNCTION mr_vertex_color(
	vertex anycompatible, neighbors anycompatiblearray,
	balanced bool DEFAULT false, preset int DEFAULT NULL,
	effort int DEFAULT 1, seed bigint DEFAULT 0)
RETURNS int
AS 'MODULE_PATHNAME' LANGUAGE C WINDOW STABLE PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION mr_vertex_color(
	anycompatible, anycompatiblearray, bool, int, int, bigint)
IS 'a colour for the row, a vertex, that none of its neighbours has';

CREATE FUNCTION mr_in_independent_set(
	vertex anycompatible, neighbors anycompatiblearray, weight float8 DEFAULT 1,
	effort int DEFAULT 1, seed bigint DEFAULT 0)
RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE C WINDOW STABLE PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION mr_in_independent_set(
	anycompatible, anycompatiblearray, float8, int, bigint)
IS 'whether the row, a vertex, is in a heavy independent set of its partition';

CREATE FUNCTION mr_in_vertex_cover(
	vertex anycompatible, neighbors anycompatiblearray, weight float8 DEFAULT 1,
	effort int DEFAULT 1, seed bigint DEFAULT 0)
RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE C WINDOW STABLE PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION mr_in_vertex_cover(
	anycompatible, anycompatiblearray, float8, int, bigint)
IS 'whether the row, a vertex, is in a light vertex cover of its partition';

CREATE FUNCTION mr_in_clique(
	vertex anycompatible, neighbors anycompatiblearray,
	effort int DEFAULT 1, seed bigint DEFAULT 0)
RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE C WINDOW STABLE PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION mr_in_clique(
	anycompatible, anycompatiblearray, int, bigint)
IS 'whether the row, a vertex, is in a large clique of its partition';

CREATE FUNCTION mr_in_set_cover(
	elements anyarray, weight float8 DEFAULT 1,
	effort int DEFAULT 1, seed bigint DEFAULT 0)
RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE C WINDOW STABLE PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION mr_in_set_cover(
	anyarray, float8, int, bigint)
IS 'whether the row, a set, is in a light cover of its partition''s elements';

CREATE FUNCTION mr_in_max_coverage(
	elements anyarray, budget float8, weight float8 DEFAULT 1,
	effort int DEFAULT 1, seed bigint DEFAULT 0)
RETURNS bool
AS 'MODULE_PATHNAME' LANGUAGE C WINDOW STABLE PARALLEL RESTRICTED COST 100;
COMMENT ON FUNCTION mr_in_max_coverage(
	anyarray, float8, float8, int, bigint)
IS 'whether the row, a set, is among those that cover the most within a budget';

CREATE FUNCTION mr_internal_estimate_rows(internal) RETURNS internal
AS 'MODULE_PATHNAME' LANGUAGE C STABLE STRICT;
COMMENT ON FUNCTION mr_internal_estimate_rows(internal)
IS 'internal: tells the planner how many rows a table function will return';

ALTER FUNCTION mr_weighted_matching(regclass, float8, int, bigint, bool, name, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_weighted_matching_as(
	anyelement, regclass, float8, int, bigint, bool, name, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_b_matching(
	regclass, int, float8, float8, int, bigint, regclass, bool, int, regclass, name, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_b_matching_as(
	anyelement, regclass, int, float8, float8, int, bigint, regclass, bool, int, regclass, name, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_vertex_cover(regclass, float8, regclass, int, bigint, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_vertex_cover_as(anyelement, regclass, float8, regclass, int, bigint, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_set_cover(regclass, float8, regclass, text, float8, int, bigint, name, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_set_cover_as(
	anyelement, regclass, float8, regclass, text, float8, int, bigint, name, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_maximal_independent_set(regclass, float8, regclass, text, int, bigint, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_maximal_independent_set_as(
	anyelement, regclass, float8, regclass, text, int, bigint, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_maximal_clique(regclass, float8, int, bigint, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_maximal_clique_as(anyelement, regclass, float8, int, bigint, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_vertex_coloring(regclass, float8, regclass, int, bigint, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_vertex_coloring_as(
	anyelement, regclass, float8, regclass, int, bigint, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_edge_coloring(regclass, float8, int, bigint, bool, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_edge_coloring_as(anyelement, regclass, float8, int, bigint, bool, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_assignment(
	regclass, bool, bool, int, int, int, int, regclass, regclass, bigint, name, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_assignment_as(
	anyelement, regclass, bool, bool, int, int, int, int, regclass, regclass, bigint, name, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_max_coverage(
	regclass, float8, float8, regclass, regclass, int, bigint, name, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_max_coverage_as(
	anyelement, regclass, float8, float8, regclass, regclass, int, bigint, name, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_weighted_independent_set(regclass, regclass, float8, int, bigint, name, name)
SUPPORT mr_internal_estimate_rows;
ALTER FUNCTION mr_weighted_independent_set_as(
	anyelement, regclass, regclass, float8, int, bigint, name, name)
SUPPORT mr_internal_estimate_rows;
