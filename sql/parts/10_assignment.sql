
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
