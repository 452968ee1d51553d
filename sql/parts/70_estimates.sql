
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
