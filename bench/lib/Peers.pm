package Peers;

# mrapprox beside other solvers.  A peer's time includes getting the rows to it.
use strict;
use warnings;

use Measure qw(scaled make_table seconds measure table);
use Plot;

my %COLUMNS = (
	weighted_matching => 'source bigint, target bigint, weight float8',
	vertex_cover => 'vertex bigint, weight float8',
	vertex_coloring => 'vertex bigint, color int',
	edge_coloring => 'source bigint, target bigint, color int');

my $NUMBERED = "'SELECT id, source, target, 1::float8 AS cost, 1::float8 AS reverse_cost, 1::float8 AS going, 1::float8 AS coming FROM edges'";
my $NETWORKX = '/usr/bin/python3 bench/peers/with_networkx.py';

# A query, or a command and the format that it reads.
my %PEERS = (
	weighted_matching => [
		[ 'LEMON, exact', '../lemon', 'text' ],
		[ 'COPY, sort and greedy in C', '../greedy', 'binary' ],
		[ 'NetworkX, maximal', "$NETWORKX weighted_matching", 'text' ],
		[ 'pgRouting, unweighted', "SELECT edges.source, edges.target, weight FROM pgr_maxCardinalityMatch($NUMBERED, false) JOIN edges ON id = edge" ] ],
	vertex_cover => [ [ 'NetworkX', "$NETWORKX vertex_cover", 'text' ] ],
	vertex_coloring => [
		[ 'pgRouting', "SELECT * FROM pgr_sequentialVertexColoring($NUMBERED)" ],
		[ 'NetworkX', "$NETWORKX vertex_coloring", 'text' ] ],
	edge_coloring => [ [ 'pgRouting', "SELECT source, target, color_id FROM pgr_edgeColoring($NUMBERED) JOIN edges ON id = edge_id" ] ]);

sub run_peer {
	my ($db, $server, $problem, $peer) = @_;
	my (undef, $command, $format) = @{$peer};
	my $objective = $problem =~ /coloring/ ? 'max(color)' : 'sum(weight)';
	my $file = "$server->{home}/answer";

	$db->run("DROP TABLE IF EXISTS answer CASCADE; CREATE TEMP TABLE answer ($COLUMNS{$problem})");
	my $seconds = seconds($db, $format
		? "\\copy (SELECT source, target, weight FROM edges) TO PROGRAM '$command >$file' (FORMAT $format)"
		: "INSERT INTO answer $command");
	$db->run("\\copy answer FROM '$file'") if $format;
	$db->run(<<"SQL");
DO \$\$ DECLARE run mr_last_run; BEGIN
	SELECT $objective, count(*) INTO run.objective, run.result_rows FROM answer;
	CALL check_answer('$problem', 'edges', run);
END \$\$
SQL
	return [ $seconds, $db->value("SELECT $objective FROM answer") ];
}

# pgRouting wants numbered rows, without loops or repeats.
sub make_simple_graph {
	my ($db) = @_;

	make_table($db, 'edges', 'SELECT row_number() OVER () AS id, * FROM (SELECT DISTINCT ON (least(source, target), greatest(source, target)) *'
		  . sprintf(' FROM random_edges(%d, %d)', scaled(1e5), scaled(1e6))
		  . ' WHERE source <> target) AS simple ORDER BY hashfloat8(weight)');
	return;
}

sub peers {
	my ($db, $server) = @_;
	my (@rows, %series);

	make_simple_graph($db);
	$db->run('CREATE EXTENSION IF NOT EXISTS pgrouting CASCADE');
	for my $problem (qw(weighted_matching vertex_cover vertex_coloring edge_coloring)) {
		my @ours = map { [ @{ measure($db, "'$problem', 'edges', 'effort => $_'", $_ == 1 ? 5 : 1) }{qw(seconds objective)} ] } 0, 1, 3, 5;
		my @theirs = map { [ $_->[0], run_peer($db, $server, $problem, $_) ] } @{ $PEERS{$problem} };

		$series{$problem} = [ [ 'mrapprox, effort 0, 1, 3, 5', @ours ], @theirs ];
		push @rows, map { [ $problem =~ tr/_/ /r, $_->[0], sprintf('%.0f', $_->[1][1]), sprintf('%.2f', $_->[1][0]), sprintf '%.1f', $_->[1][0] / $ours[1][0] ] }
		  [ '**mrapprox**', $ours[1] ], @theirs;
	}
	my $time = { label => 'seconds', log => 1 };
	Plot::write_svg('docs/plots/effort.svg',
		{ title => 'Matching: more is better', x => $time, y => { label => 'weight' }, series => $series{weighted_matching} },
		{ title => 'Vertex cover: fewer is better', x => $time, y => { label => 'vertices' }, series => $series{vertex_cover} });
	return table([ 'Problem', 'Solver', 'Objective', 'Seconds', 'Times ours' ], @rows);
}

1;
