#!/usr/bin/perl
# With a row of arrays for each id of the large side, effort 0 keeps no state for that side.
use strict;
use warnings;

use Test::More;

use Calls qw(verified use_workers);
use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
CREATE TABLE by_set AS SELECT i AS set_id, ARRAY(SELECT pick(i * 8 + j, 1, 500) FROM generate_series(0, i % 6) AS j) AS element
	FROM generate_series(0::bigint, 99999) AS i;
CREATE TABLE by_element AS SELECT element AS set_id, 'e' || set_id AS element FROM by_set;
CREATE TABLE named_sets AS SELECT 's' || set_id AS set_id, element FROM by_set;
CREATE TABLE weights AS SELECT * FROM random_weights(100000, 50);
CREATE TABLE weighed AS SELECT by_set.*, weight FROM by_set JOIN weights ON id = set_id ORDER BY weight DESC;
CREATE TABLE twice AS SELECT * FROM by_set UNION ALL SELECT 7, ARRAY[1, 2];
ANALYZE;
SET mrapprox.max_memory = '3MB';
SQL

my $GREEDY = 'effort => 0';
my $LOCAL_RATIO = "effort => 0, method => ''local_ratio''";
for my $call ("'by_set', '$GREEDY'", "'named_sets', '$GREEDY'", "'by_set', '$GREEDY', 'weights'",
	"'by_element', '$LOCAL_RATIO'", "'by_element', '$LOCAL_RATIO', 'weights'")
{
	use_workers($db, 0);
	my $run = verified($db, "'set_cover', $call");
	my $answer = $db->digest('TABLE answer');
	is($run->{vertices}, 100_500, '... counts both sides');
	cmp_ok($run->{memory_budget}, '<=', 3 * 2**20, '... in a budget that could not hold both');
	cmp_ok($run->{rounds}, '>', 1, '... in several rounds') if $call =~ /weights|_set/;

	use_workers($db, 2);
	is($db->verify("'set_cover', $call")->{workers}, 2, '... with workers');
	is($db->digest('TABLE answer'), $answer, '... the same');
}
is($db->digest("SELECT * FROM mr_set_cover('weighed', effort => 0)"),
	$db->digest("SELECT * FROM mr_set_cover('by_set', sets => 'weights', effort => 0)"),
	'weights in the rows do as well as weights in a list');

like($db->error("SELECT * FROM mr_set_cover('by_set')"), qr/53400/, 'refinement needs both sides');
like($db->error("SELECT * FROM mr_set_cover('twice', effort => 0)"), qr/53400/, 'so does a set with two rows');
$db->run('RESET mrapprox.max_memory');
verified($db, "'set_cover', 'twice', '$GREEDY'");
verified($db, "'set_cover', 'by_set', '', 'weights'");
verified($db, "'set_cover', 'by_element', '$GREEDY', 'weights'");
done_testing();
