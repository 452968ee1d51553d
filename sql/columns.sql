-- Finding columns by name.
CREATE FUNCTION pg_temp.match(columns text, arguments text = '') RETURNS text LANGUAGE plpgsql AS $$
DECLARE
	answer text;
BEGIN
	EXECUTE format('CREATE TEMP TABLE pairs (%s) AS SELECT %s', columns,
		(SELECT string_agg(i::text, ',') FROM generate_series(1, cardinality(string_to_array(columns, ','))) AS i));
	EXECUTE format('SELECT m::text FROM mr_weighted_matching(''pairs'' %s) AS m', arguments) INTO answer;
	DROP TABLE pairs;
	RETURN answer;
END $$;
\set SHOW_CONTEXT never

-- Each column holds its own position, so the answer shows which were taken.
SELECT columns, pg_temp.match(columns) FROM (VALUES
	('source, target'), ('weight, target, source'), ('"Source", "TARGET", "Weight"'), ('id, src, dst, w'),
	('src, dest, cost'), ('"from", "to", score'), ('origin, destination, value'), ('"left", "right"'),
	('v, u'), ('a, b'), ('l, r'), ('source_id, target_id'), ('to_node, from_node'), ('user_a, user_b'),
	('node1, node2'), ('"fromNode", "toNode"'), ('a, b, source, target, weight'),
	('source, target, cost, score, weight')) AS shapes (columns);
SELECT pg_temp.match('x, y, z', $$, source_column => 'y', target_column => 'X', weight_column => 'z'$$);
SELECT pg_temp.match('source, target, weight', $$, weight_column => ''$$);

-- Nothing is guessed.
SELECT pg_temp.match('rider_id, driver_id, score');
SELECT pg_temp.match('src, dst, u, v');
SELECT pg_temp.match('source, target, cost, score');
SELECT pg_temp.match('source, target, miles');
SELECT pg_temp.match('source, "SOURCE", target');
SELECT pg_temp.match('source, target', $$, weight_column => 'nope'$$);
SELECT pg_temp.match('source, target', $$, source_column => 'target', target_column => 'target'$$);

-- Keys are not weights, and dropped columns are gone.
CREATE TEMP TABLE keyed (number int PRIMARY KEY, weight int, source int, note text, target int);
INSERT INTO keyed VALUES (9, 9, 1, 'x', 2);
ALTER TABLE keyed DROP COLUMN weight;
SELECT * FROM mr_weighted_matching('keyed');

-- Names stay names.
CREATE SCHEMA "odd; %s";
CREATE TABLE "odd; %s"."it's ""%I""; DROP" ("a""; --" int, "%s'" int, "$1" float8);
INSERT INTO "odd; %s"."it's ""%I""; DROP" VALUES (1, 2, 3);
SELECT * FROM mr_weighted_matching('"odd; %s"."it''s ""%I""; DROP"',
	source_column => 'a"; --', target_column => '%s''', weight_column => '$1');
DROP SCHEMA "odd; %s" CASCADE;

-- Lists of ids.
CREATE TEMP TABLE by_key (code int PRIMARY KEY, cost numeric);
INSERT INTO by_key VALUES (1, 5), (2, 0.5);
SELECT * FROM mr_vertex_cover('keyed', vertices => 'by_key');
CREATE TEMP TABLE vague (node, size) AS VALUES (1, 1), (2, 2);
SELECT * FROM mr_vertex_cover('keyed', vertices => 'vague');
SELECT * FROM mr_b_matching('keyed', 1, capacities => 'vague');
SELECT * FROM mr_vertex_cover('keyed', vertices => 'keyed');

-- The three shapes of members, with weights of their own.
CREATE TEMP TABLE memberships (set_id, item, weight) AS VALUES (1, 'x', 3), (1, 'y', 3), (2, 'x', 1), (3, 'y', 1);
CREATE TEMP TABLE set_rows AS SELECT set_id, array_agg(item) AS items, weight FROM memberships GROUP BY 1, 3;
CREATE TEMP TABLE element_rows AS SELECT item, array_agg(set_id) AS sets FROM memberships GROUP BY 1;
SELECT * FROM mr_set_cover('memberships') ORDER BY 1;
SELECT * FROM mr_set_cover('set_rows') ORDER BY 1;
SELECT * FROM mr_set_cover('element_rows', sets => 'set_rows') ORDER BY 1;
SELECT * FROM mr_set_cover('element_rows');
SELECT * FROM mr_set_cover('vague');
