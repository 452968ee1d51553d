#!/usr/bin/perl
# Edge colourings with as many colours as the largest degree, beside hubs and in little memory too.
use strict;
use warnings;

use Test::More;

use Calls qw(verified);
use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
CREATE TABLE games AS SELECT i AS source, j AS target FROM generate_series(1, 40) AS i, generate_series(1, i - 1) AS j;
CREATE VIEW league AS SELECT * FROM games WHERE source <= current_setting('test.teams')::int;
CREATE TABLE leagues AS SELECT 100 * n + source AS source, 100 * n + target AS target
	FROM games, generate_series(1, 100) AS n WHERE source <= 12;
CREATE TABLE petersen AS SELECT source, target FROM generate_series(0, 4) AS i,
	LATERAL (VALUES (i, (i + 1) % 5), (i, i + 5), (i + 5, (i + 2) % 5 + 5)) AS edge (source, target);
CREATE TABLE ring AS SELECT i AS source, (i + step) % 600 AS target FROM generate_series(0, 599) AS i, unnest('{1,2,7}'::int[]) AS step;
CREATE TABLE biclique AS SELECT i AS source, j AS target FROM generate_series(1, 200) AS i, generate_series(1, 200) AS j;
CREATE VIEW biclique_thrice AS SELECT biclique.* FROM biclique, generate_series(1, 3);
CREATE TABLE hubs AS SELECT i AS source, 100 + j AS target FROM generate_series(1, 30) AS i, generate_series(1, 4000) AS j;
SQL

# The number of rounds, if every game is in one and no team plays twice in any.
sub rounds {
	my ($teams) = @_;
	return $db->value(<<"SQL");
SET test.teams = $teams;
WITH played AS (SELECT unnest(ARRAY[source, target]) AS team, color FROM mr_edge_coloring('league', seed => $teams))
SELECT max(color) FROM played HAVING count(DISTINCT (team, color)) = $teams * ($teams - 1)
SQL
}

is_deeply([ map { rounds($_) } 2 .. 40 ], [ map { $_ % 2 ? $_ : $_ - 1 } 2 .. 40 ], 'round robins of 2 to 40 teams');
is(verified($db, "'edge_coloring', 'leagues'")->{objective}, 11, '... many round robins at once');
is(verified($db, "'edge_coloring', 'petersen', 'effort => 3'")->{objective}, 4, '... a graph that needs one colour more');
is($db->error("BEGIN; SET LOCAL temp_file_limit = 0; SELECT * FROM mr_edge_coloring('games'); END"), '', 'a small call makes no file');

for my $table (qw(games ring)) {
	for my $seed (1 .. 3) {
		my @colors = map { $db->value("SELECT max(color) FROM mr_edge_coloring('$table', effort => $_, seed => $seed)") } 0 .. 4;

		ok("@colors" eq join(' ', sort { $b <=> $a } @colors) && $colors[0] > $colors[-1], "$table by effort: @colors");
	}
}

# 40 bytes an edge.  The rows are three times as many, and must not crowd the edges out.
$db->run("SET work_mem = '1600kB'");
is(verified($db, "'edge_coloring', '$_', bipartite => true")->{objective}, 200, '... exactly the degree') for qw(biclique biclique_thrice);
$db->run("SET work_mem = '1300kB'");
is(verified($db, "'edge_coloring', 'biclique', bipartite => true")->{objective}, 200, '... and in less');

$db->run("SET work_mem = '64kB'");
cmp_ok(verified($db, "'edge_coloring', 'hubs'")->{objective}, '<=', 4040, '... hubs whose colours do not fit in memory');

$db->run('SET mrapprox.hints = on');
my $call = "SELECT count(*) FROM mr_edge_coloring('biclique', bipartite => true)";
my ($enough) = $db->error($call) =~ /tighter bound, set work_mem to ('\w+')/;
is($db->value("SET work_mem = $enough; $call; SELECT objective FROM mr_last_run"), "40000\n200", "it asks for $enough, and that is enough");

# The floors of efforts 0 and 1 are 1.5 MB and 2.3 MB.
$db->run("SET mrapprox.hints = off; SET work_mem = '64kB'; SET mrapprox.max_memory = '1600kB'");
my $plain = $db->value("SELECT max(color) FROM mr_edge_coloring('hubs', effort => 0)");
my $run = verified($db, "'edge_coloring', 'hubs'");
is($run->{memory_budget}, 1600 * 1024, '... between the floors');
cmp_ok($run->{objective}, '<', $plain, '... and still refined');
done_testing();
