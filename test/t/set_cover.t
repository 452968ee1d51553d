#!/usr/bin/perl
# Set cover: exact on few sets, and refined well at every effort, scale and memory.
use strict;
use warnings;

use List::Util qw(all min);
use Test::More;

use Calls qw(verified);
use Exact;
use FewSets qw(every_choice load_sets random_sets);
use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
CREATE TABLE members AS SELECT pick(i, 1, 600) AS set_id, pick(i, 2, 150) AS element FROM generate_series(1, 3600) AS i;
CREATE TABLE crowd AS SELECT pick(i, 1, 3000) AS set_id, pick(i, 2, 1500) AS element FROM generate_series(1, 100000) AS i;
CREATE TABLE wide AS SELECT pick(i, 1, 10000) AS set_id, pick(i, 2, 10000) AS element FROM generate_series(1, 50000) AS i;
CREATE TABLE weights AS SELECT * FROM random_weights(10000, 100);

-- The sets 0 to 39 hold each element once, and 150 others of their size hide them.
CREATE TABLE planted AS SELECT i / 6 AS set_id, i AS element FROM generate_series(0::bigint, 239) AS i
	UNION SELECT 40 + i / 6, pick(i, 5, 240) FROM generate_series(0, 899) AS i;

-- The edges of a 6-cube that meet all of its squares: a fractional cover is no guide here.
CREATE TABLE squares AS SELECT set_id::bigint, corner * 36 + a * 6 + b AS element
	FROM generate_series(0, 63) AS corner, generate_series(0, 5) AS a, generate_series(a + 1, 5) AS b,
		unnest(ARRAY[corner * 6 + a, corner * 6 + b, (corner | (1 << b)) * 6 + a, (corner | (1 << a)) * 6 + b]) AS set_id
	WHERE corner & ((1 << a) | (1 << b)) = 0;

-- 200 rings of five pairs, each of which takes three.
CREATE TABLE rings AS SELECT i AS set_id, i / 5 * 5 + (i + step) % 5 AS element
	FROM generate_series(0::bigint, 999) AS i, generate_series(0, 1) AS step;
SET client_min_messages = warning;
SET mrapprox.keep_certificate = off;
SQL

sub report_of {
	my ($call) = @_;
	return split /[|]/, $db->value("SELECT FROM mr_set_cover($call) OFFSET 1e9; SELECT objective, bound, ratio FROM mr_last_run");
}

sub is_solved {
	my ($optimum, $name) = @_;
	my @reports = map { [ (report_of("'few', sets => 'few_weights', method => '$_'"))[ 0, 2 ] ] } qw(greedy local_ratio);

	return is_deeply(\@reports, [ ([ $optimum, 1 ]) x 2 ], "$name: the optimum, with a ratio of 1");
}

srand 1;
for my $case (1 .. 12) {
	my @sets = random_sets(30, 12, 0.2);
	my @weights = map { $case % 3 ? 10 + int rand 20 : 1 } @sets;

	load_sets($db, \@sets, \@weights);
	is_solved(Exact::set_cover([ map { unpack 'v', $_ } @sets ], \@weights), '30 sets');
}

# So many elements that the search ends in tables.
for my $density (0.45, 0.6) {
	my @sets = random_sets(15, 1500, $density);
	my @weights = map { 50 + int rand 50 } @sets;
	my @choices = every_choice(\@sets, \@weights);

	load_sets($db, \@sets, \@weights);
	is_solved(min(map { $_->[0] } grep { $_->[1] == $choices[-1][1] } @choices), '1,500 elements');
}

$db->run('SET mrapprox.keep_certificate = on');
cmp_ok(verified($db, "'set_cover', 'few', list => 'few_weights'")->{ratio}, '>', 1, '... with a certificate, the bound is what it proves');
cmp_ok(verified($db, "'set_cover', 'rings'")->{bound}, '>=', 499, '... the prices of solved parts prove their fractional optimum');
cmp_ok(verified($db, "'set_cover', 'members', list => 'weights'")->{ratio}, '<', 1.08, '... and those of a searched part come close');
$db->run('SET mrapprox.keep_certificate = off');
is_deeply([ report_of("'rings'") ], [ 600, 600, 1 ], 'small parts are solved and proven, however many');
is_deeply([ report_of("'planted'") ], [ 40, 40, 1 ], 'a planted cover is found');
is((report_of("'squares'"))[0], 60, 'the squares of a 6-cube take 60 edges');

# At 64kB no kernel holds all of "crowd".
for my $case ([ 'members', '64MB' ], [ 'crowd', '64kB' ]) {
	my ($table, $memory) = @{$case};
	my $rest = "SELECT sum(weight) FROM mr_set_cover('with_heavy', sets => 'heavy_weights') WHERE set_id >= 0";

	$db->run("SET work_mem = '$memory'");
	my @costs = map { (report_of("'$table', sets => 'weights', seed => 7, effort => $_"))[0] } 0 .. 3;
	ok((all { $costs[$_] <= $costs[ $_ - 1 ] } 1 .. $#costs) && $costs[-1] < $costs[0], "$table: effort only helps: @costs");

	my $alone = verified($db, "'set_cover', '$table', list => 'weights'");
	is($alone->{scans} - $alone->{rounds} > 4, $memory eq '64kB', '... on several kernels only if memory is short');
	for my $weight (1e8, 1e15) {
		$db->run("CREATE OR REPLACE VIEW with_heavy AS TABLE $table UNION ALL VALUES (-1, -1), (-2, -1);"
			  . "CREATE OR REPLACE VIEW heavy_weights AS TABLE weights UNION ALL VALUES (-1, $weight), (-2, 2 * ${weight}::float8)");
		cmp_ok($db->value($rest), '<=', 1.005 * $alone->{objective}, "... a set of weight $weight leaves the rest as it is");
	}
}

# The floors of these 20,000 vertices are 3.4MB at effort 0, and 7.1MB from effort 1.
my ($paper) = report_of("'wide', sets => 'weights', effort => 0");
for my $memory ('3600kB', '5000kB') {
	$db->run("SET mrapprox.max_memory = '$memory'");
	cmp_ok(verified($db, "'set_cover', 'wide', list => 'weights'")->{objective}, '<', 0.97 * $paper, "... between the floors, $memory refines");
}
done_testing();
