-- Plain-SQL checks of the window functions.  They expect three tables or views, whose "n" numbers the rows:
--   pairs (part, n, source, target, weight), nodes (part, n, id, neighbors, weight), sets (part, n, elements, weight).
-- A test copies one of them to "answered", with a column "answer".  Each check counts faults there.

CREATE FUNCTION answer(input text, call text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
	SET LOCAL client_min_messages = warning;
	DROP TABLE IF EXISTS answered;
	EXECUTE format('CREATE TEMP TABLE answered AS SELECT *, %s OVER (PARTITION BY part ORDER BY n) AS answer FROM %I',
				   call, input);
	ANALYZE answered;
END $$;

-- Each row of "answered" once for each end.
CREATE FUNCTION answered_ends(bipartite bool) RETURNS TABLE (part int, side int, id bigint, answer text) LANGUAGE plpgsql AS $$
BEGIN
	RETURN QUERY SELECT a.part::int, e.side, e.id::bigint, a.answer::text
	FROM answered AS a, LATERAL (VALUES (0, source), (bipartite::int, target)) AS e (side, id);
END $$;

-- "capacity" is an expression of side and id.  The sign is 1 if heavier is better, and else -1.
CREATE FUNCTION pair_faults(bipartite bool, capacity text DEFAULT '1', sign int DEFAULT 1) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
	overfull bigint;
BEGIN
	EXECUTE format('SELECT count(*) FROM (SELECT FROM answered_ends($1) WHERE answer::bool
										  GROUP BY part, side, id HAVING count(*) > %s) AS x', capacity)
	INTO overfull USING bipartite;
	RETURN overfull + count(*) FROM (
		SELECT *, row_number() OVER (
			PARTITION BY part, CASE WHEN bipartite THEN source ELSE least(source, target) END, source + target
			ORDER BY sign * weight DESC NULLS LAST, n) AS place
		FROM answered) AS ranked
	WHERE (answer IS NULL) <> (num_nulls(source, target, weight) > 0)
	   OR answer AND (place > 1 OR source = target AND NOT bipartite);
END $$;

CREATE FUNCTION edge_color_faults(bipartite bool) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
	RETURN (SELECT count(*) FROM answered WHERE (answer IS NULL) <> (num_nulls(source, target) > 0 OR source = target AND NOT bipartite))
		 + (SELECT count(*) - count(DISTINCT (part, side, id, answer)) FROM answered_ends(bipartite) WHERE answer IS NOT NULL)
		 + (SELECT count(*) FROM (SELECT FROM answered GROUP BY part HAVING max(answer) <> count(DISTINCT answer)) AS gaps);
END $$;

-- The answers at the two ends of each edge that "answered" names.
CREATE FUNCTION answered_edges() RETURNS TABLE (part int, u bigint, v bigint, of_u text, of_v text) LANGUAGE plpgsql AS $$
BEGIN
	RETURN QUERY SELECT DISTINCT a.part::int, a.id::bigint, b.id::bigint, a.answer::text, b.answer::text
	FROM (SELECT *, unnest(neighbors) AS neighbor FROM answered WHERE answer IS NOT NULL) AS a
	JOIN answered AS b ON (b.part, b.id) = (a.part, a.neighbor) AND b.answer IS NOT NULL;
END $$;

-- "fault" is a condition on a row of answered_edges().
CREATE FUNCTION vertex_faults(is_weighted bool, fault text) RETURNS bigint LANGUAGE plpgsql AS $$
DECLARE
	bad_edges bigint;
BEGIN
	EXECUTE 'SELECT count(*) FROM answered_edges() WHERE ' || fault INTO bad_edges;
	RETURN bad_edges
		 + (SELECT count(*) FROM answered WHERE (answer IS NULL) <> (id IS NULL OR is_weighted AND weight IS NULL))
		 + (SELECT count(*) FROM (SELECT FROM answered GROUP BY part, id HAVING count(DISTINCT answer) > 1) AS torn);
END $$;

CREATE FUNCTION clique_faults() RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
	RETURN vertex_faults(false, 'false')
		 + (SELECT sum(size * (size - 1) / 2) FROM (SELECT count(DISTINCT id) AS size FROM answered WHERE answer GROUP BY part) AS s)
		 - (SELECT count(DISTINCT (part, least(u, v), u + v)) FROM answered_edges() WHERE u <> v AND of_u::bool AND of_v::bool);
END $$;

-- With no budget, every element must be covered.
CREATE FUNCTION set_faults(budget float8) RETURNS bigint LANGUAGE plpgsql AS $$
BEGIN
	RETURN (SELECT count(*) FROM answered WHERE (answer IS NULL) <> (weight IS NULL))
		 + (SELECT count(*) FROM (SELECT FROM answered WHERE answer GROUP BY part HAVING sum(weight) > budget) AS dear)
		 + (SELECT count(*) FROM (SELECT FROM answered, unnest(elements) AS element WHERE budget IS NULL AND element IS NOT NULL
								  GROUP BY part, element HAVING NOT bool_or(answer)) AS open);
END $$;

-- Runs a table function on each partition, as the tables "edges", "vertices" and "members".  Gives the objectives in order.
CREATE FUNCTION table_objectives(input text, call text) RETURNS SETOF float8 LANGUAGE plpgsql AS $$
DECLARE
	this int;
BEGIN
	SET LOCAL client_min_messages = error;
	CREATE TEMP TABLE IF NOT EXISTS edges (source bigint, target bigint, weight float8);
	CREATE TEMP TABLE IF NOT EXISTS vertices (id bigint, weight float8);
	CREATE TEMP TABLE IF NOT EXISTS members (set_id bigint, elements bigint[], weight float8);
	FOR this IN EXECUTE format('SELECT DISTINCT part FROM %I ORDER BY 1', input) LOOP
		DELETE FROM edges; DELETE FROM vertices; DELETE FROM members;
		IF input = 'pairs' THEN
			INSERT INTO edges SELECT source, target, weight FROM pairs WHERE part = this;
		ELSIF input = 'nodes' THEN
			INSERT INTO vertices SELECT id, weight FROM nodes WHERE part = this AND id IS NOT NULL;
			INSERT INTO edges SELECT id, neighbor FROM nodes, unnest(neighbors) AS neighbor
			WHERE part = this AND id IS NOT NULL AND neighbor IN (SELECT id FROM vertices);
		ELSE
			INSERT INTO members SELECT n, elements, weight FROM sets WHERE part = this AND weight IS NOT NULL;
		END IF;
		EXECUTE 'SELECT count(*) FROM ' || call;
		RETURN NEXT (mr_report()).objective;
	END LOOP;
END $$;
