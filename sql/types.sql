-- The types of ids and weights.
CREATE DOMAIN positive AS int CHECK (VALUE > 0);
CREATE DOMAIN code AS varchar(9);
CREATE FUNCTION pg_temp.match(id_type text, source text, target text, weight text = '1') RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
	answer text;
BEGIN
	EXECUTE format('CREATE TEMP TABLE pairs AS SELECT %s AS source, %s AS target, %s AS weight', source, target, weight);
	EXECUTE format('SELECT m::text FROM mr_weighted_matching_as(NULL::%s, ''pairs'') AS m', id_type) INTO answer;
	DROP TABLE pairs;
	RETURN answer;
EXCEPTION WHEN OTHERS THEN
	RETURN SQLSTATE || ': ' || SQLERRM;
END $$;
\pset format unaligned
\set SHOW_CONTEXT never

SELECT type, pg_temp.match(type, '1::' || type, '2::' || type)
FROM unnest('{int2,int4,int8,numeric,float4,float8,text,varchar,char(3),positive,code,bit}'::text[]) AS type;
SELECT type, pg_temp.match('int', '1', '2', '2.5::' || type)
FROM unnest('{int2,int4,int8,numeric,float4,float8,text,varchar,char(5),positive,money}'::text[]) AS type;

SELECT *, pg_temp.match(id_type, source, target) FROM (VALUES
	('bigint', '-9223372036854775808', '9223372036854775807'),
	('bigint', '0::int2', '-1::int8'),
	('bigint', '2.000', '1e18::float8'),
	('bigint', '1.5', '2'),
	('bigint', '1e19', '2'),
	('bigint', $$'NaN'::float8$$, '2'),
	('int2', '70000', '2'),
	('float4', '16777217', '2'),
	('positive', '-1', '2'),
	('text', '1', '2'),
	('text', '1', $$'1'::text$$),
	('text', $$'a'::char(4)$$, $$'a'::text$$),
	('text', $$'a'::text$$, $$'A'::text$$),
	('text', $$''::text$$, $$' '::text$$),
	('uuid', $$md5('a')::uuid$$, $$md5('b')::uuid$$),
	('text', $$md5('a')::uuid$$, '2'),
	('uuid', $$'a'::text$$, $$'b'::text$$),
	('date', '1', '2'),
	('bigint', 'ARRAY[1]', '2')) AS cases (id_type, source, target);

SELECT weight, pg_temp.match('int', '1', '2', weight) FROM (VALUES
	('1e250'), ('1e251'), ('-1e251'), ('1e400'), ($$'NaN'::float8$$), ($$'Infinity'::numeric$$),
	($$' 7 '::text$$), ($$'seven'::text$$), ($$''::text$$)) AS cases (weight);

-- The hint names the twin.
CREATE TEMP TABLE mixed AS SELECT md5('a')::uuid AS source, 7 AS target;
SELECT * FROM mr_weighted_matching('mixed', bipartite => true);
SELECT * FROM mr_weighted_matching_as(NULL::text, 'mixed', bipartite => true);

-- Long ids are compared whole, compressed or not.
CREATE TEMP TABLE long AS SELECT repeat('x', 100000) || i AS source, repeat('x', 100000) || i + 1 AS target
FROM generate_series(1, 2) AS i;
SELECT length(vertex), right(vertex, 1) FROM mr_vertex_cover_as(NULL::text, 'long');
DROP DOMAIN positive, code;
