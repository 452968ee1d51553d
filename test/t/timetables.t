#!/usr/bin/perl
# What only the colouring window functions can say: repeated edges, preset colours and even classes.
use strict;
use warnings;

use List::Util qw(any);
use Test::More;

use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
CREATE TABLE lessons (school int, source int, target int);
CREATE TABLE links (school int, source int, target int);
CREATE TABLE exams (school int, id int, preset int);
CREATE VIEW listed AS SELECT school, id, preset, neighbors FROM exams
	LEFT JOIN (SELECT school, source AS id, array_agg(target) AS neighbors FROM links GROUP BY 1, 2) AS lists USING (school, id);
SET client_min_messages = warning;
SQL

sub fits_budget {
	return $db->value('SELECT peak_memory <= memory_budget FROM mr_last_run') eq 't';
}

# The schools whose colours clash, have gaps, or are more than "most", an expression in the largest degree.
sub bad_timetables {
	my ($bipartite, $effort, $most) = @_;
	my $bad = $db->value(<<"SQL");
WITH colored AS (SELECT *, mr_edge_color(source, target, $bipartite, $effort) OVER (PARTITION BY school) AS color FROM lessons),
	ends AS (SELECT school, source AS id, false AS side, color FROM colored UNION ALL SELECT school, target, $bipartite, color FROM colored),
	degrees AS (SELECT school, count(*) AS degree, count(DISTINCT color) AS colors FROM ends GROUP BY school, id, side)
SELECT school FROM (SELECT school, max(color) AS highest, count(DISTINCT color) AS used FROM colored GROUP BY 1) AS palettes
	JOIN (SELECT school, max(degree) AS degree, bool_or(colors < degree) AS clashes FROM degrees GROUP BY 1) AS worst USING (school)
WHERE clashes OR used <> highest OR used > $most
SQL
	return fits_budget() ? $bad : 'over the budget';
}

$db->run('INSERT INTO lessons VALUES (0, 1, 11), (0, 1, 11), (0, 1, 11), (0, 1, 12), (0, 2, 11), (0, 2, 12), (0, 2, 12)');
is(bad_timetables('true', 1, 4), '', 'seven lessons in four periods');

# Every teacher and every class is busy in every period, so first fit has no slack.
$db->run(<<'SQL');
TRUNCATE lessons;
INSERT INTO lessons SELECT school, teacher, rank() OVER (PARTITION BY school, period ORDER BY chance(teacher * 100 + period, school))
	FROM generate_series(1, 60) AS school, generate_series(1, 2 + school % 9) AS teacher, generate_series(1, 5 + school) AS period;
SQL
is(bad_timetables('true', 1, 'degree'), '', 'full timetables take as many periods as a teacher has lessons');
is(bad_timetables('true', 0, 'degree'), '', '... at effort 0 too');
$db->run('DELETE FROM lessons WHERE source = target');
is(bad_timetables('false', 1, '1.5 * degree'), '', "one group of vertices keeps to Shannon's bound");
$db->run('TRUNCATE lessons; INSERT INTO lessons SELECT n, i % 3, (i + 1) % 3 FROM generate_series(1, 20) AS n, generate_series(1, 3 * n) AS i');
is(bad_timetables('false', $_, '1.5 * degree'), '', "... which a triangle of repeats needs, at effort $_") for 0, 1;

$db->run("TRUNCATE lessons; INSERT INTO lessons SELECT 0, pick(i, 1, 6), pick(i, 2, 6) FROM generate_series(1, 80000) AS i; SET work_mem = '64kB'");
is(bad_timetables('true', 1, '1.05 * degree'), '', 'thousands of repeats of each pair, in little memory');
$db->run('RESET work_mem');

sub color_exams {
	my ($arguments) = @_;
	$db->run('DROP TABLE IF EXISTS colored; CREATE TABLE colored AS SELECT school, id, preset,'
		  . "mr_vertex_color(id, neighbors, preset => preset, $arguments) OVER (PARTITION BY school) AS color FROM listed; ANALYZE");
	ok(fits_budget() && $db->value(<<'SQL') eq '', "valid, and as preset: $arguments");
SELECT school FROM colored WHERE color IS NULL OR color < 1 OR color <> preset
UNION ALL SELECT a.school FROM links JOIN colored AS a ON (a.school, a.id) = (links.school, source)
	JOIN colored AS b ON (b.school, b.id) = (links.school, target) WHERE a.color = b.color
SQL
	return [ $db->rows('SELECT count(DISTINCT color) FROM colored GROUP BY school ORDER BY school') ];
}

sub spread {
	return $db->value('SELECT max(spread) FROM (SELECT max(size) - min(size) AS spread'
		  . ' FROM (SELECT school, count(*) AS size FROM colored GROUP BY school, color) AS classes GROUP BY school) AS schools');
}

# "preset" is an expression in the id.  Links that would make presets clash are left out.
sub draw_exams {
	my ($schools, $n, $links, $preset) = @_;
	return $db->run(<<"SQL");
TRUNCATE exams, links;
INSERT INTO exams SELECT school, id, $preset FROM generate_series(1, $schools) AS school, generate_series(0, $n - 1) AS id;
INSERT INTO links SELECT school, pick(i, school, $n), pick(-i, school, $n) FROM generate_series(1, $schools) AS school, generate_series(1, $links) AS i;
ANALYZE;
DELETE FROM links USING exams AS a, exams AS b
	WHERE (a.school, a.id, b.school, b.id) = (links.school, source, links.school, target) AND (a.preset = b.preset OR source = target);
SQL
}

sub can_extend {
	my ($edges, $colors, $preset, @color) = @_;
	return 0 if any { defined $color[ $_->[0] ] && $color[ $_->[0] ] == ($color[ $_->[1] ] // 0) } @{$edges};
	return 1 if @color == @{$preset};

	my $fixed = $preset->[ scalar @color ];
	return any { can_extend($edges, $colors, $preset, @color, $_) } $fixed ? $fixed : 1 .. $colors;
}

sub fewest_colors {
	my ($school) = @_;
	my @edges = map { [ split /[|]/ ] } $db->rows("SELECT source, target FROM links WHERE school = $school");
	my @preset = $db->rows("SELECT coalesce(preset / 3, 0) FROM exams WHERE school = $school ORDER BY id");
	my $colors = 2;

	$colors++ while !can_extend(\@edges, $colors, \@preset);
	return $colors;
}

draw_exams(60, 9, 14, 'CASE WHEN id < 4 THEN 3 + id % 2 * 4 END');
my @fewest = map { fewest_colors($_) } 1 .. 60;
is_deeply(color_exams("balanced => $_"), \@fewest, '... with the fewest colours that the presets allow') for qw(false true);
is($db->value('SELECT string_agg(DISTINCT color::text, NULL) FROM colored WHERE color < 4'), '123', '... the lowest that are left');
color_exams('effort => 0');

$db->run('TRUNCATE exams, links; INSERT INTO links VALUES (0, 1, 2), (0, 2, 3), (0, 3, 4);'
	  . 'INSERT INTO exams VALUES (0, 1, 1), (0, 2, NULL), (0, 3, NULL), (0, 4, 1)');
is_deeply(color_exams('effort => 1'), [3], '... a path whose ends are preset alike');
$db->run('INSERT INTO links VALUES (0, 4, 1)');
like($db->error('SELECT mr_vertex_color(id, neighbors, preset => preset) OVER () FROM listed'),
	qr/22023.*(1 and 4|4 and 1).*HINT/s, 'neighbours preset alike are named');

$db->run('TRUNCATE exams, links; INSERT INTO links VALUES (0, 1, 2), (0, 2, 3), (0, 1, 3), (0, 3, 4), (0, 5, 6);'
	  . 'INSERT INTO exams SELECT 0, generate_series(1, 9)');
is_deeply([ @{ color_exams('balanced => true') }, spread() ], [ 3, 0 ], '... three classes of three');

for my $case ([ 40, 25, 20, 'NULL' ], [ 1, 4000, 5000, 'CASE WHEN id % 10 = 0 THEN 1 + id % 4 END' ]) {
	draw_exams(@{$case});
	my $colors = color_exams('balanced => false');
	my $uneven = spread();

	is_deeply(color_exams('balanced => true'), $colors, '... balancing adds no colour');
	ok(spread() <= 1 && $uneven > 1, "... and evens out classes that differed by $uneven");
}

$db->run("SET work_mem = '64kB'");
for my $colors (300, 1500) {
	draw_exams(1, 6000, 30_000, "CASE WHEN id % 2 = 0 THEN 2000000000 - id / 2 % $colors END");
	is_deeply(color_exams('balanced => true'), [$colors], "... $colors preset colours suffice, in little memory");
}
done_testing();
