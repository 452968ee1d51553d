package Quality;

# The sections about how good the answers are.  Each returns Markdown.
use strict;
use warnings;

use List::Util qw(max min sum);

use Measure qw(scaled make_table checked timed_calls table);

sub _tight_and_roomy {
	my ($db, $name, $arguments) = @_;
	my @runs;

	for my $memory ('64kB', '1GB') {
		$db->run("SET work_mem = '$memory'");
		push @runs, checked($db, $arguments);
	}
	return [ $name, map { (sprintf('%.6g', $_->{objective}), sprintf('%.3f', $_->{ratio}), $_->{scans}) } @runs ];
}

sub _lean {
	my ($db) = @_;
	my $lists = sprintf 'SELECT i, ARRAY[pick(i, 1, 2000), pick(i, 2, 2000), pick(i, 3, 2000)] FROM generate_series(1, %d) AS i', scaled(5e6);
	my @rows;

	make_table($db, 'edges', "SELECT * FROM ($lists) AS x (set_id, element)");
	$db->run("CREATE VIEW members AS SELECT element AS set_id, set_id AS element FROM edges; SET work_mem = '64MB'; SET mrapprox.max_memory = '16MB'");
	for my $case ([ 'greedy', 'edges', '5M sets, 2,000 elements' ], [ 'local_ratio', 'members', '5M elements, 2,000 sets' ]) {
		my $run = checked($db, "'set_cover', '$case->[1]', 'effort => 0, method => ''$case->[0]'''");
		push @rows, [ "`$case->[0]`, $case->[2]", $run->{rounds}, map { sprintf '%.1f', $_ } $run->{seconds}, $run->{peak_memory} / 2**20 ];
	}
	return table([ "Effort 0, `mrapprox.max_memory = '16MB'`", 'Rounds', 'Seconds', 'Peak MB' ], @rows);
}

sub tight {
	my ($db) = @_;
	my $n = scaled(4000);
	my %shapes = (
		'uniform weights' => 'source, target, weight',
		'hubs' => "floor((source::float8 / $n) ^ 3 * $n)::bigint AS source, target, weight",
		'product weights' => 'source, target, chance(source, 5) * chance(target, 5) AS weight',
		'weights 1e-200 to 1e200' => 'source, target, 10 ^ (400 * weight - 200) AS weight');
	my @rows;

	for my $shape (sort keys %shapes) {
		make_table($db, 'edges', sprintf "SELECT $shapes{$shape} FROM random_edges($n, %d)", scaled(6e5));
		push @rows, _tight_and_roomy($db, "matching, $shape", "'weighted_matching', 'edges'");
	}
	make_table($db, 'edges', sprintf 'SELECT * FROM random_edges(%d, %d)', scaled(5000), scaled(1e6));
	make_table($db, 'weights', 'SELECT * FROM random_weights(5000, 100)');
	$db->run('CREATE VIEW members AS SELECT source % 2000 AS set_id, target % 2000 AS element FROM edges');
	push @rows, map { _tight_and_roomy($db, @{$_}) } (timed_calls('edges'))[ 1 .. 6 ],
	  [ 'set cover', "'set_cover', 'members'" ], [ 'set cover, weighted', "'set_cover', 'members', list => 'weights'" ];
	return table([ 'Call', '64kB', 'ratio', 'scans', '1GB', 'ratio', 'scans' ], @rows) . "\n" . _lean($db);
}

sub load {
	my ($db, $table, $path) = @_;
	my ($header, $first) = split /\r?\n/, Server::command('sh', '-c', 'gzip -dc "$1" | head -2', 'sh', $path);
	my $id_type = $first =~ /^\d+,\d+/ ? 'bigint' : 'text';
	my $columns = join ', ', map { $_ eq 'weight' ? 'weight float8' : "$_ $id_type" } split /,/, $header;

	$db->run("DROP TABLE IF EXISTS $table CASCADE; CREATE TABLE $table ($columns);\n"
		  . "\\copy $table FROM PROGRAM 'gzip -dc $path' CSV HEADER\nANALYZE $table");
	return;
}

# The rows of a tab-separated file with a header, as hashes.
sub references {
	my ($path) = @_;
	my ($header, @lines) = split /\r?\n/, Server::read_file($path);
	my @rows;

	for my $line (@lines) {
		my %known;
		@known{ split /\t/, $header } = split /\t/, $line;
		push @rows, \%known;
	}
	return @rows;
}

# A name, the column of reference.tsv, and the arguments of verify().
my @COMPARISONS = (
	[ 'matching', 'matching', "'weighted_matching', 'edges'" ],
	[ 'b-matching, b = 3', 'b_matching_3', "'b_matching', 'edges', b => 3" ],
	[ 'vertex cover', 'vertex_cover', "'vertex_cover', 'edges', list => 'weights'" ],
	[ 'set cover', 'set_cover', "'set_cover', 'edges', list => 'weights'" ],
	[ 'independent set', 'independent_set', "'maximal_independent_set', 'edges'" ],
	[ 'clique', 'clique', "'maximal_clique', 'edges'" ],
	[ 'vertex colouring, against the best known', 'colors', "'vertex_coloring', 'edges'" ],
	[ 'vertex colouring, against DSATUR', 'dsatur_colors', "'vertex_coloring', 'edges'" ],
	[ 'edge colouring, against the largest degree', 'max_degree', "'edge_coloring', 'edges'" ]);

sub _load_instance {
	my ($db, $known) = @_;
	my $stem = "../instances/$known->{kind}/$known->{name}";

	load($db, 'edges', $known->{set_cover} ? "$stem.members.csv.gz" : "$stem.csv.gz");
	load($db, 'weights', "$stem.sets.csv.gz") if $known->{set_cover};
	make_table($db, 'weights', 'SELECT id, id % 200 + 1 AS weight FROM (SELECT source FROM edges UNION SELECT target FROM edges) AS x (id)')
	  if $known->{vertex_cover};
	return;
}

sub _summary {
	my ($name, @runs) = @_;
	my @shares = map { $_->{share} } @runs;

	return [ $name, scalar @runs, (map { sprintf '%.2f%%', 100 * $_ } min(@shares), sum(@shares) / @shares, max(@shares)),
		sprintf('%.3f', max map { $_->{ratio} } @runs), sprintf '%.2f', max map { $_->{seconds} } @runs ];
}

# A certificate lets SQL check the bound.  Without one, a vertex cover's bound may be tighter.
sub _checked_then_plain {
	my ($db, $arguments) = @_;

	$db->run('SET mrapprox.keep_certificate = on');
	my $run = checked($db, $arguments);
	$db->run('RESET mrapprox.keep_certificate');
	return $arguments =~ /vertex_cover/ ? checked($db, $arguments) : $run;
}

sub instances {
	my ($db) = @_;
	my (%runs, @bounds);

	for my $known (references('../instances/reference.tsv')) {
		_load_instance($db, $known);
		for my $comparison (grep { $known->{ $_->[1] } } @COMPARISONS) {
			my $run = _checked_then_plain($db, $comparison->[2]);
			push @{ $runs{ $comparison->[0] } }, { %{$run}, share => $run->{objective} / $known->{ $comparison->[1] } };
			push @bounds, $run->{bound} / $known->{set_cover_lp} if $known->{set_cover_lp};
		}
	}
	return table([ 'Problem', 'Instances', 'Least', 'Mean', 'Most', 'Worst `ratio`', 'Most seconds' ],
		map { _summary($_, @{ $runs{$_} }) } grep { $runs{$_} } map { $_->[0] } @COMPARISONS)
	  . (@bounds ? sprintf "\nEvery set cover bound is at least %.1f%% of the LP optimum.\n", 100 * min @bounds : '');
}

1;
