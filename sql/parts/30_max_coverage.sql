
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
