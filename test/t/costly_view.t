#!/usr/bin/perl
# A view that is costly to compute is read once, unless temp_file_limit forbids the copy.
use strict;
use warnings;

use Test::More;

use Calls qw(all_calls use_workers);
use Server;

my $db = Server->new->prepared;
$db->run(<<'SQL');
CREATE TABLE edges AS SELECT * FROM random_edges(400, 12000) UNION ALL VALUES (NULL, 900, 1), (901, 902, -1);
CREATE TABLE named AS SELECT 'v' || source AS source, 'v' || target AS target, weight FROM edges;
CREATE TABLE weights AS SELECT * FROM random_weights(1000, 9);
CREATE SEQUENCE rows_read;
CREATE FUNCTION counted(float8) RETURNS bool LANGUAGE plpgsql STABLE AS $$ BEGIN RETURN nextval('rows_read') > 0; END $$;
CREATE VIEW costly AS SELECT * FROM edges WHERE counted(weight);
CREATE VIEW costly_named AS SELECT * FROM named WHERE counted(weight);
CREATE FUNCTION in_worker(float8) RETURNS bool LANGUAGE plpgsql STABLE PARALLEL SAFE COST 1000 AS $$
BEGIN
	IF $1 < 0 AND EXISTS (SELECT FROM pg_stat_activity WHERE pid = pg_backend_pid() AND backend_type = 'parallel worker') THEN
		RAISE WARNING 'in a worker';
	END IF;
	RETURN true;
END $$;
CREATE VIEW shared AS SELECT * FROM edges WHERE in_worker(weight);
ANALYZE;
SQL

# The answer, how many times the view was computed, and the scans.
sub readings {
	my ($call) = @_;

	$db->run('ALTER SEQUENCE rows_read RESTART');
	my $answer = $db->digest($call);
	return ($answer, split /[|]/, $db->value('SELECT last_value / 12002, scans FROM rows_read, mr_last_run'));
}

for my $case ([ 'costly', 'edges', 'effort => 1' ], [ 'costly_named', 'named', 'effort => 0, mu => 0', 'text' ]) {
	my ($view, $table, @arguments) = @{$case};
	my @on_table = all_calls($table, @arguments);

	for my $call (all_calls($view, @arguments)) {
		my ($answer, $readings, $scans) = readings($call);
		is($answer, $db->digest(shift @on_table), $call);
		ok($readings == 1 && $scans > 1, "... in $scans scans of one reading");
	}
}

my $CALL = "SELECT * FROM mr_weighted_matching('costly', 0, effort => 0)";
my $expected = $db->digest($CALL =~ s/costly/edges/r);

# The planner expects a third of the rows, so the second limit is found too low only on the way.
for my $limit ('0', '1500kB') {
	$db->run("SET temp_file_limit = '$limit'");
	my ($answer, $readings, $scans) = readings($CALL);
	is($answer, $expected, "temp_file_limit = $limit");
	ok($readings == $scans && $scans > 1, '... reads the view for each scan');
}
$db->run("SET temp_file_limit = '1GB'");
is((readings($CALL))[1], 1, 'a limit that allows the copy');

# With this many vertices the census looks ahead in each batch, while the copy is being written.
$db->run('CREATE VIEW wide AS SELECT i AS source, -i AS target FROM generate_series(1, 70000) AS i OFFSET 0');
is($db->value("SELECT count(*) FROM mr_weighted_matching('wide', effort => 0)"), 70_000, 'a copied view of many vertices');

use_workers($db, 2);
$db->run('SET parallel_leader_participation = off');
is($db->digest($CALL =~ s/costly/shared/r), $expected, 'a view whose plan allows workers');
is(scalar(() = $db->messages =~ /in a worker/g), 1, '... is read once, by them');
cmp_ok($db->value('SELECT workers FROM mr_last_run'), '>', 0, '... and the report says so');
done_testing();
