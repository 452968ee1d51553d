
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
