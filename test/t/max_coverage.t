#!/usr/bin/perl
# Maximum coverage: its rows, its errors, exactness on few sets, and refinement on many.
use strict;
use warnings;

use List::Util qw(all max);
use Test::More;

use Calls qw(verified);
use FewSets qw(every_choice load_sets random_sets);
use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
CREATE TABLE sites (set_id int, elements int[]);
INSERT INTO sites VALUES (1, '{1,2,3,4,5,6}'), (2, '{1,2,3,7}'), (3, '{4,5,6,8}'), (4, '{9,10,11}');
CREATE VIEW named_sites AS SELECT 's' || set_id AS set_id, 'e' || unnest(elements) AS element FROM sites;
CREATE VIEW no_sites AS SELECT * FROM sites WHERE false;
CREATE VIEW one_open (id, weight) AS VALUES (1, 1), (2, 0), (3, 1), (4, 1);
CREATE VIEW people (element, value) AS VALUES (7, 50), (9, 0), (10, 0), (11, 0), (99, 1000);
CREATE VIEW bad_people (element, value) AS VALUES (7, -1);
CREATE VIEW tenths AS SELECT i AS set_id, i AS element, 0.1::float8 AS weight FROM generate_series(1, 40) AS i;

-- Best first alone would take the cheap set, and have no room for the large one.
CREATE VIEW trap (set_id, elements, weight) AS VALUES (1, ARRAY[-1, -2], 1), (2, ARRAY(SELECT generate_series(1, 100)), 100);

CREATE TABLE members AS SELECT pick(i, 1, 600) AS set_id, pick(i, 2, 150) AS element FROM generate_series(1, 3600) AS i;
CREATE TABLE crowd AS SELECT pick(i, 1, 3000) AS set_id, pick(i, 2, 2000) AS element FROM generate_series(1, 120000) AS i;
CREATE TABLE wide AS SELECT pick(i, 1, 10000) AS set_id, pick(i, 2, 10000) AS element FROM generate_series(1, 50000) AS i;
CREATE TABLE weights AS SELECT id, CASE WHEN id % 200 = 0 THEN 0 ELSE weight END AS weight FROM random_weights(10000, 100);
CREATE TABLE prizes AS SELECT id, chance(id, 9) * (id % 7) AS value FROM generate_series(0::bigint, 1900) AS id;
SET client_min_messages = warning;
SQL

sub rows_of {
	my ($arguments) = @_;
	return join ' ', $db->rows("SELECT * FROM mr_max_coverage($arguments)");
}

for my $effort ('effort => 0', 'effort => 1') {
	is(rows_of("'sites', 2, $effort"), '1|1|6 4|1|3', "$effort: the best two sets");
	is(rows_of("'sites', 2.9, $effort"), '1|1|6 4|1|3', '... a part of a set buys nothing');
	is(rows_of("'sites', 1, sets => 'one_open', $effort"), '2|0|4 3|1|4', '... an open set comes first');
	is(rows_of("'sites', 0, sets => 'one_open', $effort"), '2|0|4', '... and needs no budget');
	is(rows_of("'sites', 9, elements => 'people', $effort"), '2|1|53 3|1|4', '... values count, 1 if not listed, and no gain is 0');
	is(rows_of("'trap', 100, $effort"), '2|100|100', '... one large set beats a cheap one');
	is(rows_of("'sites', 0.5, $effort") . rows_of("'no_sites', 3, $effort"), '', '... too small a budget, or no input, gives no rows');
	is($db->value("SELECT sum(gain) FROM mr_max_coverage('sites', 'Infinity', $effort)"), 11, '... no limit covers everything');
	is($db->value("SELECT count(*) FROM mr_max_coverage('tenths', 1, $effort)"), 10, '... ten tenths fit in 1');
}
is($db->value("SELECT string_agg(set_id, ' ') FROM mr_max_coverage_as(NULL::text, 'named_sites', 2)"), 's1 s4', 'text ids');
like($db->error("SELECT * FROM mr_max_coverage('sites', '$_')"), qr/22023: budget must be 0 or more.*HINT/s, "a budget of $_") for qw(-1 NaN);
like($db->error("SELECT * FROM mr_max_coverage('sites', NULL)"), qr/22004: argument budget/, 'a NULL budget');
like($db->error("SELECT * FROM mr_max_coverage('sites', 1, elements => 'bad_people')"), qr/ERROR: +22\w+: .*\b7\b/, 'a negative value');

# In the last, the sets are disjoint and as valuable as they are heavy, so no bound prunes.
srand 1;
my @sizes = map { 20 + 2 * int rand 60 } 1 .. 15;
for my $case ([ 40, 0.1 ], [ 40, 0.25 ], [ 1500, 0.1 ], [ 1500, 0.4 ], []) {
	my @sets = @{$case} ? random_sets(15, @{$case}) : map { pack 'b*', '0' x (140 * $_) . '1' x $sizes[$_] } 0 .. $#sizes;
	my @weights = @{$case} ? map { 50 + int rand 50 } @sets : map { $_ + int(rand 64) / 64 } @sizes;
	my @choices = every_choice(\@sets, \@weights);

	load_sets($db, \@sets, \@weights);
	for my $budget (161, 401, 701) {
		my $optimum = max map { $_->[0] <= $budget ? $_->[1] : () } @choices;
		my ($paper, $exact) = map { verified($db, "'max_coverage', 'few', 'budget => $budget, effort => $_', 'few_weights'") } 0, 1;

		cmp_ok($paper->{bound}, '>=', $optimum, '... the bound of effort 0 is true');
		is("@{$exact}{qw(objective ratio)}", "$optimum 1", '... and effort 1 is exact');
	}
}

# Sets that only repeat the others take the input past the exact search.
load_sets($db, [ random_sets(30, 200, 0.1) ], [ map { 50 + int rand 50 } 1 .. 30 ]);
$db->run('CREATE VIEW twice AS TABLE few UNION ALL SELECT set_id + 30, element FROM few;'
	  . 'CREATE VIEW twice_weights AS TABLE few_weights UNION ALL SELECT id + 30, weight FROM few_weights');
for my $budget (300, 600) {
	my $exact = verified($db, "'max_coverage', 'few', 'budget => $budget', 'few_weights'");
	my $refined = verified($db, "'max_coverage', 'twice', 'budget => $budget', 'twice_weights'");

	is("$refined->{objective} 1", "@{$exact}{qw(objective ratio)}", '... refinement finds what 30 sets are proven to cover');
	cmp_ok($refined->{bound}, '>=', $exact->{objective}, '... with a true bound');
}

# At 64kB no kernel holds all of "crowd".
for my $case ([ 'members', 150, '64MB' ], [ 'crowd', 300, '64kB' ]) {
	my ($table, $budget, $memory) = @{$case};

	$db->run("SET work_mem = '$memory'");
	my @runs = map { verified($db, "'max_coverage', '$table', 'budget => $budget, elements => ''prizes'', effort => $_', 'weights'") } 0 .. 2;
	ok((all { $runs[$_]{objective} >= $runs[ $_ - 1 ]{objective} } 1 .. $#runs) && $runs[-1]{objective} > $runs[0]{objective},
		'... effort only helps');
	cmp_ok($runs[1]{ratio}, '<', 1.05, '... and the prices prove the answer close');
	is($db->value("SELECT count(*) > 2 FROM mr_last_rounds WHERE stage = 'refine'"), $memory eq '64kB' ? 't' : 'f', '... on several kernels only if memory is short');
}

# The floors of these 20,000 vertices are 3.4MB at effort 0, and 7.1MB from effort 1.
my $paper = verified($db, "'max_coverage', 'wide', 'budget => 1500, effort => 0'");
cmp_ok($paper->{guarantee}, '<', 1.68, '... equal weights have the better guarantee');
$db->run("SET mrapprox.max_memory = '4500kB'");
cmp_ok(verified($db, "'max_coverage', 'wide', 'budget => 1500'")->{objective}, '>', $paper->{objective}, '... between the floors it refines');
done_testing();
