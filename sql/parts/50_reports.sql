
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
