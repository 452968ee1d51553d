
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
