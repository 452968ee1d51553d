#!/usr/bin/perl
# On small graphs with odd cycles, the exact solvers know more than prices can prove.  With
# mrapprox.keep_certificate on, the bound must still be one that SQL finds from the certificate.
use strict;
use warnings;

use Test::More;

use Server;

my $GRAPHS = 25;
my $db = Server->new->prepared;
$db->run(<<'SQL');
CREATE TABLE edges (source bigint, target bigint, weight float8);
CREATE TABLE weights AS SELECT * FROM random_weights(2000, 50);
CREATE VIEW members AS SELECT source AS set_id, target AS element FROM edges;
SQL

my @CALLS = (
	"'weighted_matching', 'edges'", "'weighted_matching', 'edges', 'effort => 9'",
	"'weighted_matching', 'edges', bipartite => true", "'b_matching', 'edges', b => 2",
	"'b_matching', 'edges', bipartite => true, b => 2", "'vertex_cover', 'edges', list => 'weights'",
	"'set_cover', 'members', list => 'weights'");
my (%faults, %loose);

# Every fifth graph is many small parts, too many vertices in all to be solved as one.
for my $seed (1 .. $GRAPHS) {
	my ($size, $parts) = (5 + $seed, $seed % 5 ? 1 : int(1500 / (5 + $seed)));

	$db->run("TRUNCATE edges; INSERT INTO edges SELECT i % $parts * $size + pick(i, $seed, $size), i % $parts * $size + pick(i, -$seed, $size),"
		  . " ceil(1000 * chance(i, 100 + $seed) ^ (1 + $seed % 4)) FROM generate_series(1, 3 * $size * $parts) AS i");
	for my $call (@CALLS) {
		my $run = $db->verify($call);

		push @{ $faults{$call} }, "graph $seed: $run->{error}" if $run->{error};
		$loose{$call}++ if !$run->{error} && $run->{ratio} > 1 + 1e-9;
	}
}
is_deeply($faults{$_} // [], [], "verify($_)") for @CALLS;
cmp_ok($loose{$_} // 0, '>', 0, "odd cycles kept the certificate from the optimum: $_") for @CALLS[ 0, 1, 5 ];
done_testing();
