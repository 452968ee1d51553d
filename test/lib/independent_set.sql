-- The part of verify.sql that checks mr_weighted_independent_set.

CREATE PROCEDURE check_weighted_independent_set(run mr_last_run) LANGUAGE plpgsql AS $$
BEGIN
	CALL check_cover_weights(run);
	PERFORM expect_none('worthless, or no vertex', 'SELECT vertex FROM answer
		WHERE weight <= 0 OR vertex NOT IN (SELECT id FROM vertex)');
	PERFORM expect_none('adjacent', 'SELECT * FROM ends
		WHERE here IN (SELECT vertex FROM answer) AND there IN (SELECT vertex FROM answer)');
	PERFORM expect_none('could be added', 'SELECT id FROM vertex EXCEPT SELECT id FROM listed WHERE value <= 0
		EXCEPT SELECT vertex FROM answer EXCEPT SELECT there FROM ends JOIN answer ON vertex = here');
	PERFORM expect_that('there is a bound', run.bound IS NOT NULL);
END $$;
