-- A city of 20 by 20 km in the rush hour.  Each rider gets an offer from every
-- driver within 1 km, worth the fare less the cost of the empty drive.
SELECT setseed(0.5) AS seeded \gset

CREATE TABLE riders AS
SELECT id, 20 * random() AS x, 20 * random() AS y, 6 + 30 * random() ^ 2 AS fare
FROM generate_series(1, 10000) AS id;

CREATE TABLE drivers AS
SELECT id, 20 * random() AS x, 20 * random() AS y
FROM generate_series(10001, 19000) AS id;

-- Districts are squares of 2 by 2 km.
ALTER TABLE riders ADD district int GENERATED ALWAYS AS (floor(x / 2) + 10 * floor(y / 2)) STORED;
ALTER TABLE drivers ADD district int GENERATED ALWAYS AS (floor(x / 2) + 10 * floor(y / 2)) STORED;

CREATE TABLE offers AS
SELECT riders.id AS source, near.id AS target, round((fare - 5 * km)::numeric, 2)::float8 AS weight
FROM riders
JOIN (SELECT drivers.*, floor(x) + dx AS block_x, floor(y) + dy AS block_y
	  FROM drivers, generate_series(-1, 1) AS dx, generate_series(-1, 1) AS dy) AS near
	ON (block_x, block_y) = (floor(riders.x), floor(riders.y)),
LATERAL sqrt((riders.x - near.x) ^ 2 + (riders.y - near.y) ^ 2) AS km
WHERE km < 1;

ANALYZE riders, drivers, offers;
