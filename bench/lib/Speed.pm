package Speed;

# The sections about time and memory.  Each returns Markdown.
use strict;
use warnings;

use List::Util qw(max);
use POSIX qw(ceil);
use Time::HiRes qw(time);

use Calls qw(all_calls);
use Measure qw(scaled make_table make_graph seconds median_seconds checked measure timed_calls table is_checked unchecked_note);
use Plot;
use Shards;

sub _beside_scan {
	my ($db, $arguments, $relation) = @_;
	my $scan = median_seconds($db, 'SELECT sum(weight) FROM ' . ($relation // 'edges'), $relation ? 3 : 5);
	my $run = measure($db, $arguments, 3);

	return (sprintf('**%.1f**', $run->{seconds} / $scan), sprintf('%.2f / %.2f', $run->{seconds}, $scan), $run->{scans});
}

sub scans {
	my ($db) = @_;
	my @calls = ([ 'matching, effort 0', "'weighted_matching', 'edges', 'effort => 0'" ], timed_calls('edges'));
	my @rows = map { [ $_->[0] ] } @calls;

	for my $vertices (1e6, 5e4) {
		make_graph($db, 'edges', $vertices, 1e7);
		push @{ $rows[$_] }, _beside_scan($db, $calls[$_][1]) for 0 .. $#calls;
	}
	make_graph($db, 'edges', 1e5, 1e7);
	$db->run('CREATE VIEW members AS SELECT source AS set_id, target AS element FROM edges');
	return table([ 'Call', map { ("$_ vertices", 'seconds', 'scans') } '1M', '50,000' ], @rows) . "\n"
	  . table([ 'Call', '100,000 sets and elements', 'seconds', 'scans' ], [ 'set cover', _beside_scan($db, "'set_cover', 'members'") ])
	  . unchecked_note(10);
}

sub _on_view {
	my ($db, $name, $query) = @_;

	$db->run("CREATE OR REPLACE VIEW near AS $query");
	return [ $name, _beside_scan($db, "'weighted_matching', 'near'", 'near') ];
}

sub inputs {
	my ($db) = @_;
	my $from = sprintf 'FROM random_edges(%d, %d)', scaled(5e4), scaled(1e7);
	my $distance = 'sqrt((a.x - b.x) ^ 2 + (a.y - b.y) ^ 2)';
	my $pairs = "SELECT a.id AS source, b.id AS target, 2 - $distance AS weight FROM points AS a JOIN points AS b ON a.id < b.id";
	my @rows;

	for my $shape (
		[ 'integer weights', 'source, target, ceil(weight * 1e6)::int AS weight' ],
		[ 'numeric weights', 'source, target, round(weight::numeric * 1000, 2) AS weight' ],
		[ 'text ids', "'user-' || source AS source, 'user-' || target AS target, weight" ],
		[ 'uuid ids', 'md5(source::text)::uuid AS source, md5(target::text)::uuid AS target, weight' ])
	{
		make_table($db, 'edges', "SELECT $shape->[1] $from");
		push @rows, [ $shape->[0], _beside_scan($db, "'weighted_matching', 'edges'") ];
	}
	make_table($db, 'points', sprintf 'SELECT id, floor(x)::int AS district, x, y FROM (SELECT id, 40 * chance(id, 1) AS x, 10 * chance(id, 2) AS y'
		  . ' FROM generate_series(1, %d) AS id) AS drawn', scaled(3e4));
	push @rows, _on_view($db, 'a view that joins 30,000 points by district and distance', "$pairs AND a.district = b.district WHERE $distance < 2");
	$db->run('DELETE FROM points WHERE id > 5000; ANALYZE points');
	push @rows, _on_view($db, 'a view that joins 5,000 points by distance alone', "$pairs WHERE $distance < 2");
	return table([ 'Matching on', 'times one reading', 'seconds', 'scans' ], @rows) . unchecked_note(10);
}

# In a new connection, watched from outside.  Returns seconds, the most RssAnon in MB, scans and ratio.
sub _watched_once {
	my ($db, $server, $arguments) = @_;
	my $fresh = $server->session;
	my $pid = $fresh->value("SET work_mem = '16MB'; SELECT pg_backend_pid()");
	my $call = $db->value("SELECT call_of($arguments)");
	my ($most, $start, $output) = (0, time, '');

	vec($output, fileno $fresh->{output}, 1) = 1;
	$fresh->start("SELECT count(*) FROM ($call) AS x");
	until (select my $ready = $output, undef, undef, 0.005) {
		$most = max($most, Server::read_file("/proc/$pid/status") =~ /RssAnon:\s+(\d+)/);
	}
	my $seconds = time - $start;
	$fresh->finish;
	return ($seconds, $most / 1024, split /[|]/, $fresh->value('SELECT scans, ratio FROM mr_last_run'));
}

# The same for three runs: their median time and their most memory.
sub _watched {
	my ($db, $server, $arguments, $millions) = @_;
	my @runs = sort { $a->[0] <=> $b->[0] } map { [ _watched_once($db, $server, $arguments) ] } 1 .. 3;
	my ($seconds, undef, @rest) = @{ $runs[1] };

	checked($db, $arguments) if is_checked($millions);
	return ($seconds, max(map { $_->[1] } @runs), @rest);
}

sub rows {
	my ($db, $server) = @_;
	my @calls = (timed_calls('edges'), [ 'set cover', "'set_cover', 'members'" ]);
	my (%found, @times, @memory);

	$db->run("SET work_mem = '16MB'");
	for my $millions (2, 5, 10, 20) {
		make_graph($db, 'edges', 4e4, $millions * 1e6);
		$db->run('CREATE VIEW members AS SELECT source % 10000 AS set_id, target % 10000 AS element FROM edges');
		for my $call ($millions =~ /^2/ ? @calls : $calls[0]) {
			push @{ $found{ $call->[0] } }, [ $millions, _watched($db, $server, $call->[1], $millions) ];
		}
	}
	for my $name ('matching', 'vertex cover', 'vertex colouring', 'edge colouring') {
		push @times, [ $name, map { [ @{$_}[ 0, 1 ] ] } @{ $found{$name} } ];
		push @memory, [ $name, map { [ @{$_}[ 0, 2 ] ] } @{ $found{$name} } ];
	}
	Plot::write_svg('docs/plots/rows.svg',
		{ title => 'Time against rows', x => { label => 'million rows' }, y => { label => 'seconds' }, series => \@times },
		{ title => 'Private memory against rows', x => { label => 'million rows' }, y => { label => 'MB' }, series => \@memory });
	return table([ 'Call', '2M rows, s', '20M rows, s', 'Growth', '2M rows, MB', '20M rows, MB' ],
		map { _growth($_->[0], @{ $found{ $_->[0] } }[ 0, -1 ]) } @calls) . unchecked_note(20);
}

sub _growth {
	my ($name, $few, $many) = @_;
	return [ $name, map { sprintf '%.1f', $_ } $few->[1], $many->[1], $many->[1] / $few->[1], $few->[2], $many->[2] ];
}

sub huge {
	my ($db, $server) = @_;

	$db->run("SET work_mem = '16MB'");
	make_graph($db, 'edges', 4e4, 1e8);
	my $scan = median_seconds($db, 'SELECT sum(weight) FROM edges', 1);
	my ($seconds, @rest) = _watched($db, $server, "'weighted_matching', 'edges'", 100);
	my $text = sprintf "Matching on 100M rows takes %.1f s where one scan takes %.1f s, in %.0f MB, with %d scans and a ratio of %.4f.\n",
	  $seconds, $scan, @rest;
	$db->run('DROP TABLE edges CASCADE');
	return $text . unchecked_note(100);
}

sub mu {
	my ($db) = @_;
	my ($n, $m) = (scaled(2e4), scaled(4e6));
	my @mus = (0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5);
	my (@rounds, @memory);

	make_graph($db, 'edges', 2e4, 4e6);
	$db->run("SET work_mem = '1GB'");
	for my $call ((timed_calls('edges'))[ 0, 2 ]) {
		my %run = map { ($_ => checked($db, "$call->[1], 'effort => 0, mu => $_'")) } @mus;
		push @rounds, [ $call->[0], map { [ $_, $run{$_}{rounds} ] } @mus ];
		push @memory, [ $call->[0], map { [ $_, $run{$_}{peak_memory} / 2**20 ] } @mus ];
	}
	push @rounds, [ 'the paper: c / mu, or log n', map { [ $_, ceil($_ ? (log($m) / log($n) - 1) / $_ : log($n) / log 2) ] } @mus ];
	push @memory, [ 'the paper: 8 n^(1+mu) edges', map { [ $_, 8 * $n**(1 + $_) * 16 / 2**20 ] } @mus ];
	Plot::write_svg('docs/plots/mu.svg',
		{ title => 'Rounds against mu', x => { label => 'mu' }, y => { label => 'rounds' }, series => \@rounds },
		{ title => 'Peak memory against mu', x => { label => 'mu' }, y => { label => 'MB', log => 1 }, series => \@memory });
	return table([ 'mu', @mus ], [ 'Rounds of matching', map { $_->[1] } @{ $rounds[0] }[ 1 .. @mus ] ],
		[ 'Peak memory, MB', map { sprintf '%.1f', $_->[1] } @{ $memory[0] }[ 1 .. @mus ] ]);
}

sub cliffs {
	my ($db) = @_;
	my $n = scaled(1e5);
	my $from = sprintf 'FROM random_edges(%d, %d)', $n, scaled(1e6);
	my @shapes = (
		[ 'uniform', "SELECT * $from" ],
		[ 'skewed degrees', "SELECT floor((source::float8 / $n) ^ 5 * $n)::bigint AS source, target, weight $from" ],
		[ 'equal weights', "SELECT source, target, 1::float8 AS weight $from" ],
		[ 'rising weights', "SELECT * $from ORDER BY weight" ],
		[ 'falling weights', "SELECT * $from ORDER BY weight DESC" ],
		[ 'ids k(2^32+1)', "SELECT source * 4294967297 AS source, target * 4294967297 AS target, weight $from" ]);
	my @rows = map { [ $_->[0] ] } timed_calls('edges');

	for my $shape (@shapes) {
		make_table($db, 'edges', $shape->[1]);

		# The checks would hit PostgreSQL's own weak hash.  As numeric, the same ids give the same answers.
		$db->run('CREATE VIEW as_numeric AS SELECT source::numeric, target::numeric, weight FROM edges');
		checked($db, $_->[1]) for timed_calls($shape->[0] =~ /^ids/ ? 'as_numeric' : 'edges');
		my @times = map { sprintf '%.2f', seconds($db, 'SELECT count(*) FROM (' . $db->value("SELECT call_of($_->[1])") . ') AS x') }
		  timed_calls('edges');
		push @{$_}, shift @times for @rows;
	}
	return table([ 'Seconds', map { $_->[0] } @shapes ], @rows);
}

sub _under_load {
	my ($db, $server) = @_;
	my $script = "$server->{home}/calls.sql";
	my @calls = all_calls('tiny');

	Server::append_file($script, join '', map { "SELECT count(*) FROM ($_) AS x;\n" } @calls);
	my ($count) = Server::command('pgbench', qw(-n -c 8 -T), scaled(60), '-f', $script, $server->conninfo) =~ /actually processed: (\d+)/;
	return [ 'Eight pgbench clients calling every table function for a minute', $count * @calls . ' calls, no error' ];
}

sub _on_shards {
	my ($db) = @_;
	my @shards = map { Server->new('shared_buffers=512MB') } 0, 1;

	make_graph($db, 'edges', 1e4, 3e6);
	$db->run('CREATE TABLE sharded (LIKE edges) PARTITION BY HASH (source)');
	for my $i (0, 1) {
		$shards[$i]->session->run("CREATE EXTENSION mrapprox; CREATE TABLE part$i (source bigint, target bigint, weight float8)");
		Shards::add_server($db, "shard$i", $shards[$i]);
		$db->run("ALTER SERVER shard$i OPTIONS (ADD batch_size '5000');"
			  . "CREATE FOREIGN TABLE part$i PARTITION OF sharded FOR VALUES WITH (MODULUS 2, REMAINDER $i) SERVER shard$i");
	}
	$db->run('INSERT INTO sharded TABLE edges');
	$_->session->run('VACUUM') for @shards;
	my ($local, $remote) = map { measure($db, "'weighted_matching', '$_'", 3)->{seconds} } qw(edges sharded);
	$_->stop for @shards;
	return [ 'Matching on two postgres_fdw shards, against one table (3M rows, 10,000 vertices)', sprintf '%.2f s against %.2f s', $remote, $local ];
}

sub _against {
	my ($db, $name, $arguments, $setting) = @_;
	my @times = (measure($db, $arguments, 3)->{seconds});

	$db->run("SET $setting");
	unshift @times, measure($db, $arguments, 3)->{seconds};
	$db->run('RESET ' . $setting =~ s/ .*//r);
	return [ $name, sprintf '%.2f s against %.2f s', @times ];
}

sub details {
	my ($db, $server) = @_;
	my $call = "'weighted_matching', 'edges'";

	make_graph($db, 'edges', 2e4, 5e6);
	my @rows = (
		_against($db, 'Matching with no worker, against one (5M rows, 20,000 vertices)', $call, 'max_parallel_workers = 0'),
		_against($db, 'The same with JIT on, against off', $call, 'jit = on'));

	make_graph($db, 'edges', 1e5, 2e6);
	make_table($db, 'uuids', 'SELECT md5(source::text)::uuid AS source, md5(target::text)::uuid AS target, weight FROM edges');
	push @rows, [ 'Matching with uuid ids, against bigint (2M rows, 100,000 vertices)',
		sprintf '%.2f s against %.2f s', map { measure($db, "'weighted_matching', '$_'", 3)->{seconds} } qw(uuids edges) ];

	make_table($db, 'tiny', 'SELECT * FROM random_edges(300, 1000)');
	push @rows, [ 'Matching on 1,000 rows', sprintf '%.1f ms', 1000 * measure($db, "'weighted_matching', 'tiny'", 21)->{seconds} ];
	return table([ 'What', 'Measured' ], @rows, _under_load($db, $server), _on_shards($db));
}

1;
