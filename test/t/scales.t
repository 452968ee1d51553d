#!/usr/bin/perl
# Weights from the smallest subnormal to 1e250, alike or mixed: every answer is valid, every bound
# is true, the guarantee holds, and effort 1 is no worse than effort 0.  INPUTS makes it a long run.
use strict;
use warnings;

use List::Util qw(min);
use POSIX qw(ceil);
use Test::More;

use Server;

alarm 0 if $ENV{INPUTS};
my $server = Server->new;
my $db = $server->prepared;
my $module = $server->property_module('scales');

$db->run(<<"SQL");
CREATE FUNCTION instance_rows(int) RETURNS TABLE (a int, b int, number float8) AS '$module' LANGUAGE C STABLE;
CREATE FUNCTION first_fault(text, text, bigint, bigint) RETURNS text AS '$module' LANGUAGE C;
CREATE VIEW edges (source, target, weight) AS SELECT * FROM instance_rows(0);
CREATE VIEW members (set_id, element) AS SELECT a, b FROM instance_rows(0);
CREATE VIEW weights (id, weight) AS SELECT a, number FROM instance_rows(1);
CREATE VIEW source_values (id, value) AS SELECT a, number FROM instance_rows(2);
CREATE VIEW target_values (id, value) AS SELECT a, number FROM instance_rows(3);
SET client_min_messages = warning;
SQL

my $COMMON = 'effort => $1, seed => $2, mu => $3';
my $PAIRS = 'SELECT source::float8, target::float8';
my @CALLS = (
	[ matching => "$PAIRS, weight FROM mr_weighted_matching('edges', bipartite => \$4, $COMMON)" ],
	[ matching => "$PAIRS, weight FROM mr_b_matching('edges', 1, bipartite => \$4, $COMMON)" ],
	[ b_matching => "$PAIRS, weight FROM mr_b_matching('edges', 1, capacities => 'source_values', bipartite => \$4, $COMMON,"
		  . " target_capacities => CASE WHEN \$4 THEN 'target_values'::regclass END)" ],
	[ assignment => "$PAIRS, cost FROM mr_assignment('edges', bipartite => \$4, seed => \$2)" ],
	[ vertex_cover => "SELECT vertex::float8, 0, weight FROM mr_vertex_cover('edges', vertices => 'weights', $COMMON)" ],
	[ independent_set => "SELECT vertex::float8, 0, weight FROM mr_weighted_independent_set('edges', 'weights', $COMMON)" ],
	(map { [ set_cover => "SELECT set_id::float8, 0, weight FROM mr_set_cover('members', sets => 'weights', method => '$_', $COMMON)" ] }
		  qw(greedy local_ratio)),
	[ coverage => "SELECT set_id::float8, 0, weight FROM mr_max_coverage('members', \$5, sets => 'weights', elements => 'target_values', $COMMON)" ]);

my $EACH = ceil(($ENV{INPUTS} // 18_000) / @CALLS);
my $CHUNK = 500;

for my $call (@CALLS) {
	my ($kind, $query) = @{$call};
	my $fault = 'none';

	for my $chunk (0 .. ($EACH - 1) / $CHUNK) {
		my @range = ($chunk * $CHUNK + 1, min($EACH, ($chunk + 1) * $CHUNK));

		$db->start('SET mrapprox.keep_certificate = ' . $chunk % 2 . "; SELECT first_fault('$kind', \$q\$$query\$q\$, $range[0], $range[1])");
		$fault = join('', $db->finish) . $db->messages;
		last if $fault ne 'none';
	}
	is($fault, 'none', "$EACH inputs: " . $query =~ s/.* FROM //r);
}
done_testing();
