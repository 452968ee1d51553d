package Exactness;

# The section about exact matching in graphs that are not bipartite.  It returns Markdown.
use strict;
use warnings;

use Carp qw(croak);
use List::Util qw(max);

use Measure qw(scaled make_table checked measure table);
use Peers;
use Quality;

my $CALL = "'weighted_matching', 'edges', 'effort => 9'";
my $LEMON = [ 'LEMON', '../lemon', 'text' ];

# Points in a square, joined if less than 1 apart: about 8 neighbours each.  Nearer pairs weigh more.
sub _make_geometric_graph {
	my ($db) = @_;
	my $count = scaled(1e5);
	my $side = sqrt($count / 2.5);

	make_table($db, 'points', "SELECT id, chance(id, 1) * $side AS x, chance(id, 2) * $side AS y FROM generate_series(0, $count - 1) AS id");
	make_table($db, 'edges', <<'SQL');
WITH cells AS MATERIALIZED (
	SELECT points.*, floor(x) + dx AS cell_x, floor(y) + dy AS cell_y
	FROM points, generate_series(-1, 1) AS dx, generate_series(-1, 1) AS dy)
SELECT a.id::bigint AS source, b.id::bigint AS target, 1 - sqrt((a.x - b.x) ^ 2 + (a.y - b.y) ^ 2) AS weight
FROM cells AS a JOIN points AS b ON floor(b.x) = cell_x AND floor(b.y) = cell_y
WHERE a.id < b.id AND (a.x - b.x) ^ 2 + (a.y - b.y) ^ 2 < 1
SQL
	return;
}

sub _beside_lemon {
	my ($db, $server, $name) = @_;
	my $ours = measure($db, $CALL, 3);
	my ($seconds, $weight) = @{ Peers::run_peer($db, $server, 'weighted_matching', $LEMON) };

	croak "$name: LEMON finds $weight, but we find $ours->{objective}" if abs($weight - $ours->{objective}) > 1e-11 * $weight;
	return [ $name, @{$ours}{qw(vertices input_rows)}, sprintf('%.4f', $weight), $ours->{scans},
		(map { sprintf '%.2f', $_ } $ours->{seconds}, $seconds), sprintf '**%.1f**', $seconds / $ours->{seconds} ];
}

# The references are rounded to about ten digits.
sub _public_graphs {
	my ($db) = @_;
	my @graphs = -d '../instances' ? grep { $_->{matching} } Quality::references('../instances/reference.tsv') : ();
	my @runs;

	for my $known (@graphs) {
		Quality::load($db, 'edges', "../instances/$known->{kind}/$known->{name}.csv.gz");
		push @runs, checked($db, $CALL);
		croak "$known->{name}: the optimum is $known->{matching}, but we find $runs[-1]{objective}"
		  if abs($runs[-1]{objective} - $known->{matching}) > 1e-9 * $known->{matching};
	}
	return '' if !@runs;
	return sprintf "\nIt finds LEMON's optimum on all %d public graphs, each in at most %d scans and %.2f s.\n", scalar @runs,
	  max(map { $_->{scans} } @runs), max map { $_->{seconds} } @runs;
}

sub exactness {
	my ($db, $server) = @_;
	my @rows;

	Peers::make_simple_graph($db);
	push @rows, _beside_lemon($db, $server, 'uniform');
	_make_geometric_graph($db);
	push @rows, _beside_lemon($db, $server, 'sparse geometric');
	return table([ 'Graph', 'Vertices', 'Rows', 'Optimum', 'Scans', 'Seconds', "LEMON's seconds", 'Times ours' ], @rows) . _public_graphs($db);
}

1;
