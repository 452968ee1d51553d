-- Draws docs/rides.svg.  In "make psql":  \i tools/picture.sql
WITH shown AS (
	SELECT id, round(x * 200) AS x, round(y * 200) AS y, id <= 10000 AS is_rider
	FROM (SELECT id, x - 8 AS x, y - 9 AS y FROM riders UNION ALL SELECT id, x - 8, y - 9 FROM drivers) AS people
	WHERE x BETWEEN -1 AND 4.6 AND y BETWEEN -1 AND 2
), shapes AS (
	SELECT 1, a.id, format('<path d="M%s %sL%s %s" stroke="#666"/>', a.x, a.y, b.x, b.y)
	FROM mr_weighted_matching('offers') JOIN shown AS a ON a.id = source JOIN shown AS b ON b.id = target
	UNION ALL
	SELECT 2, id, CASE WHEN is_rider THEN format('<circle cx="%s" cy="%s" r="4" fill="#0072b2"/>', x, y)
		ELSE format('<rect x="%s" y="%s" width="8" height="8" fill="#d55e00"/>', x - 4, y - 4) END
	FROM shown WHERE x BETWEEN 0 AND 720 AND y BETWEEN 0 AND 200
	ORDER BY 1, 2
)
SELECT '<svg xmlns="http://www.w3.org/2000/svg" width="720" height="224" font-family="sans-serif" font-size="13">'
	|| '<rect width="720" height="224" fill="white"/>' || string_agg(shape, E'\n')
	|| '<rect y="200" width="720" height="24" fill="#eee"/><text x="8" y="217"><tspan fill="#0072b2">● riders</tspan>'
	|| '<tspan dx="16" fill="#d55e00">■ drivers</tspan><tspan dx="16">3.6 km by 1 km</tspan></text></svg>'
FROM shapes AS s (layer, id, shape) \g (format=unaligned tuples_only) docs/rides.svg
