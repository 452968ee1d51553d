#!/usr/bin/perl
# A call that probably misreads its table says so once, and plain input gets no message.
use strict;
use warnings;

use Test::More;

use Calls qw(all_calls);
use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
SET mrapprox.hints = on;
SET work_mem = '64MB';
CREATE TABLE plain (id, source, target, weight, note) AS VALUES (1, 1, 2, 3, '5'), (2, 2, 3, 4, '6');
CREATE TABLE weights (id, weight) AS VALUES (1, 1), (2, 5), (3, 1);
CREATE TABLE bare (source_id, target_id, city_id, fleet_id, note) AS VALUES (1, 2, 'a', 'b', 'late'), (2, 1, 'a', 'b', '7');
CREATE TABLE costs (source, target, cost) AS VALUES (1, 2, 3), (2, 3, 4);
CREATE TABLE scores (source, target, score) AS VALUES (1, 2, 3), (1, 3, 4);
CREATE TABLE negated (source, target, weight) AS VALUES (1, 2, -3), (2, 3, 0);
CREATE TABLE fares (source, target, fare) AS VALUES (1, 2, 3.25::money), (2, 3, 4.5::money);
CREATE TABLE trips (source, target, drive) AS VALUES (1, 2, '1 min 1.5 s'::interval), (2, 3, '1 year 1 mon 1 day');
CREATE TABLE imported (source, target, note, amount) AS VALUES (1, 2, 'a', '3.5'), (2, 3, '4', ' 4 '), (3, 4, 'b', NULL);
CREATE TABLE prices (id, fee) AS VALUES (1, 3::money), (2, 1::money), (3, 1::money);
CREATE TABLE kits (set_id, items, fee) AS VALUES (1, '{1,2}'::int[], 9::money), (2, '{1}', 1::money), (3, '{2}', 1::money);
CREATE VIEW fragile AS SELECT source, target, (1 / (source - 1))::text AS broken FROM plain;
CREATE TABLE shifts (rider_id, driver_id, hour_from, hour_to, weight) AS VALUES (1, 2, 8, 9, 1);
CREATE TABLE riders (id int PRIMARY KEY);
CREATE TABLE drivers (id int PRIMARY KEY);
INSERT INTO riders VALUES (1), (2);
INSERT INTO drivers VALUES (1), (2);
CREATE TABLE offers (source int REFERENCES riders, target int REFERENCES drivers);
CREATE TABLE friends (source int REFERENCES riders, target int REFERENCES riders);
INSERT INTO offers VALUES (1, 2);
INSERT INTO friends VALUES (1, 2);
CREATE TABLE looped (source, target) AS VALUES (1, 1), (1, 2);
CREATE TABLE lessons (source, target) AS VALUES (1, 2), (1, 2), (2, 3);
CREATE TABLE crowded AS SELECT * FROM random_edges(5000, 150000) WHERE source <> target;
SQL

# The call, what its one message names, and arguments that end the doubt.
my @DOUBTS = (
	[ "mr_weighted_matching('costs'", qr/"cost".*mr_assignment/s, "weight_column => 'cost'" ],
	[ "mr_b_matching('negated', 2", qr/above 0.*mr_assignment/s, "weight_column => 'weight'" ],
	[ "mr_assignment('scores'", qr/"score".*maximize => true/s, 'maximize => true', "cost_column => 'score'" ],
	[ "mr_weighted_matching('fares'", qr/weight_column => 'fare'/, "weight_column => 'fare'", "weight_column => ''" ],
	[ "mr_assignment('trips'", qr/cost_column => 'drive'/, "cost_column => 'drive'", "cost_column => ''" ],
	[ "mr_weighted_matching('imported'", qr/weight_column => 'amount'/, "weight_column => ''" ],
	[ "mr_set_cover('kits'", qr/weight_column => 'fee'/, "weight_column => 'fee'" ],
	[ "mr_vertex_cover('plain', vertices => 'prices'", qr/"prices" has the column "fee"/ ],
	[ "mr_maximal_clique('shifts'", qr/"hour_from" and "hour_to".*'rider_id'.*'driver_id'/s, "source_column => 'hour_from', target_column => 'hour_to'" ],
	[ "mr_edge_coloring('offers'", qr/different tables.*bipartite => true/s, 'bipartite => true' ],
	[ "mr_weighted_matching('looped'", qr/dropped 1 row.*bipartite => true/s, 'bipartite => true' ],
	[ "mr_edge_coloring('lessons'", qr/mr_edge_color\b/ ],
	[ "mr_maximal_independent_set('plain', vertices => 'weights'", qr/"weight".*mr_weighted_independent_set/s ]);

for my $doubt (@DOUBTS) {
	my ($call, $names, @cures) = @{$doubt};
	my $answer = $db->value("SELECT * FROM $call)");

	like($db->messages, qr/\ANOTICE(?!.*NOTICE).*$names/s, "$call)");
	is($db->value("SET mrapprox.hints = off; SELECT * FROM $call); RESET mrapprox.hints") . $db->messages, $answer, '... the same, in silence, without hints');
	is($db->error("SELECT * FROM $call, $_)"), '', "... or with $_") for @cures;
}

my @plain_calls = ((map { all_calls($_) } qw(plain friends fragile)), map { s/'(source|target)'/'$1_id'/gr } all_calls('bare'));
is_deeply([ grep { $db->error($_) ne '' } @plain_calls ], [], 'plain input gets no message');

my $CROWDED = "SELECT count(*) FROM mr_vertex_cover('crowded')";
my ($wanted) = $db->error("SET work_mem = '3MB'; $CROWDED") =~ /cut the refinement.*work_mem to '(\d+MB)'/s;
ok($wanted, 'work_mem cut refinement short');
is($db->error("SET work_mem = '$wanted'; $CROWDED"), '', "... and $wanted does not");

is($db->value("SELECT weight FROM mr_b_matching('fares', 2, weight_column => 'fare') ORDER BY 1"), "3.25\n4.5", 'money is a weight');
is($db->value("SELECT weight FROM mr_b_matching('trips', 2, weight_column => 'drive') ORDER BY 1"),
	$db->value('SELECT extract(epoch FROM drive)::float8 FROM trips ORDER BY 1'), 'an interval counts in seconds');

for my $header ('U&"\FEFFsource", " target", "weight "', 'U&"\FEFF""from""", " to ", " w"', 'source, target, weight, " weight"') {
	$db->run("DROP TABLE IF EXISTS csv; CREATE TABLE csv ($header) AS VALUES (1, 2, 7" . ($header =~ /" weight"/ ? ', 8)' : ')'));
	is($db->value("SELECT * FROM mr_weighted_matching('csv')"), '1|2|7', "columns $header");
}
$db->run('CREATE TABLE unnamed (km float8, score int, x1 float4, x2 float4, y1 float4, y2 float4, rider int, driver int)');
like($db->error("SELECT * FROM mr_weighted_matching('unnamed')"), qr/source_column => 'rider', target_column => 'driver'/,
	'a hint offers no float and no weight as an end');
done_testing();
