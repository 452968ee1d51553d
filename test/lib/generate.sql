-- Seeded inputs.  They come from hashes, not random(), so every server version makes the same.

CREATE FUNCTION chance(i bigint, stream bigint) RETURNS float8 LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ((hashint8extended(i, stream) >> 12 & 4503599627370495) + 0.5::float8) / 4503599627370496;

CREATE FUNCTION pick(i bigint, stream bigint, n bigint) RETURNS bigint LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN floor(chance(i, stream) * n);

-- With loops and repeated pairs, as they fall.
CREATE FUNCTION random_edges(n bigint, m bigint) RETURNS TABLE (source bigint, target bigint, weight float8)
LANGUAGE sql IMMUTABLE AS 'SELECT pick(i, 1, n), pick(i, 2, n), chance(i, 3) FROM generate_series(1, m) AS i';

CREATE FUNCTION random_weights(n bigint, heaviest bigint) RETURNS TABLE (id bigint, weight float8)
LANGUAGE sql IMMUTABLE AS 'SELECT i, 1 + pick(i, 4, heaviest)::float8 FROM generate_series(0::bigint, n - 1) AS i';

-- For a call that must have `vertices`: with these, every vertex weighs 1.
CREATE VIEW unweighted AS SELECT 0::bigint AS id WHERE false;
CREATE VIEW unweighted_text AS SELECT ''::text AS id WHERE false;
CREATE VIEW unweighted_uuid AS SELECT NULL::uuid AS id WHERE false;
GRANT SELECT ON unweighted, unweighted_text, unweighted_uuid TO PUBLIC;

-- In a view's WHERE, this holds up the second scan for as long as advisory lock 1 is taken.
CREATE SEQUENCE scans_begun;
CREATE FUNCTION gate() RETURNS bool LANGUAGE plpgsql STABLE AS $$
BEGIN
	IF nextval('public.scans_begun') = 2 THEN
		PERFORM pg_advisory_lock_shared(1), pg_advisory_unlock_shared(1);
	END IF;
	RETURN true;
END $$;
