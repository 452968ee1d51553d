package Assignment;

# The sections about mr_assignment.  Each returns Markdown.
use strict;
use warnings;

use Carp qw(croak);

use Measure qw(scaled make_table seconds median_seconds table);

my $SCIPY = '/usr/bin/python3 bench/peers/with_scipy.py';
my $CALL = "SELECT sum(cost) FROM mr_assignment('pairs')";
my $PLANE = 'sqrt((a.x - b.x) ^ 2 + (a.y - b.y) ^ 2)';
my $CANDIDATES = 20;
my $RUNS = 3;

# Every pair of two sets of points in the unit square.  SCALE applies to the number of rows.
sub _make_dense {
	my ($db, $side, $cost) = @_;
	my $points = 'SELECT id, chance(id, %d) AS x, chance(id, %d) AS y FROM generate_series(0, ' . int(sqrt scaled($side**2)) . ' - 1) AS id';

	make_table($db, 'sources', sprintf $points, 1, 2);
	make_table($db, 'targets', sprintf $points, 3, 4);
	make_table($db, 'pairs', "SELECT a.id AS source, b.id AS target, $cost AS cost FROM sources AS a, targets AS b");
	return;
}

sub _require_equal {
	my ($what, $ours, $theirs) = @_;
	croak "$what is $theirs, but our total is $ours" if abs($ours - $theirs) > 1e-9 * abs $ours;
	return;
}

sub _beside_scipy {
	my ($db, $server, $name, $cost) = @_;
	my $file = "$server->{home}/answer";

	_make_dense($db, 2500, $cost);
	my $ours = median_seconds($db, $CALL, $RUNS);
	my ($total, $scans) = split /[|]/, $db->value('SELECT objective, scans FROM mr_last_run');
	my $theirs = median_seconds($db, "\\copy pairs TO PROGRAM '$SCIPY >$file' (FORMAT binary)", $RUNS);

	$db->run("CREATE TEMP TABLE theirs (LIKE pairs);\n\\copy theirs FROM '$file'");
	_require_equal("SciPy's total", $total, $db->value('SELECT sum(cost) FROM theirs; DROP TABLE theirs'));
	return [ $name, sprintf('%.4f', $total), $scans, sprintf('%.2f', $ours), sprintf('%.2f', $theirs), sprintf '**%.1f**', $theirs / $ours ];
}

# The least cost that a certificate proves for as many pairs, by the formula of docs/certificates.md.
sub _proven_cost {
	my ($db) = @_;

	$db->run("SET mrapprox.keep_certificate = on; $CALL; RESET mrapprox.keep_certificate");
	make_table($db, 'price', 'SELECT id::int, other_id::int, value AS p FROM mr_last_certificate');
	return $db->value(<<'SQL');
SELECT (SELECT result_rows FROM mr_last_run) * min(lambda) + (SELECT sum(least(p, 0)) FROM price WHERE coalesce(id, other_id) IS NOT NULL)
	+ sum(least(0, cost - lambda - coalesce(u.p, 0) - coalesce(v.p, 0)))
FROM pairs LEFT JOIN price AS u ON u.id = source LEFT JOIN price AS v ON v.other_id = target,
	(SELECT (SELECT p FROM price WHERE coalesce(id, other_id) IS NULL) AS lambda) AS constant
SQL
}

sub _alone {
	my ($db, $name) = @_;
	my $seconds = seconds($db, "CREATE TEMP TABLE chosen AS SELECT * FROM mr_assignment('pairs')");
	my ($rows, $count, $scans, $peak) = split /[|]/, $db->value('SELECT input_rows, result_rows, scans, peak_memory FROM mr_last_run');
	my $total = $db->value(<<"SQL");
SELECT sum(cost) FROM chosen JOIN pairs USING (source, target, cost)
HAVING count(*) = $count AND count(DISTINCT source) = $count AND count(DISTINCT target) = $count;
DROP TABLE chosen
SQL

	croak "$name: the answer is not a set of separate rows" if $total eq '';
	_require_equal('the proven cost', $total, _proven_cost($db));
	return table([ 'Input', 'Rows', 'Pairs', 'Scans', 'Seconds', 'Peak, MB' ],
		[ $name, $rows, $count, $scans, sprintf('%.1f', $seconds), sprintf '%.0f', $peak / 2**20 ]);
}

sub assignment {
	my ($db, $server) = @_;
	my $side = scaled(5e5);
	my @rows = map { _beside_scipy($db, $server, @{$_}) } [ 'uniform', 'chance(a.id::bigint << 32 | b.id, 5)' ],
	  [ 'distances in a plane', $PLANE ], [ 'distances on a line', 'abs(a.x - b.x)' ];

	make_table($db, 'pairs', "SELECT i / $CANDIDATES AS source, pick(i, 1, $side)::int AS target, min(chance(i, 2)) AS cost"
		  . " FROM generate_series(0, $CANDIDATES * $side - 1) AS i GROUP BY 1, 2");
	return table([ '2,500 × 2,500 costs', 'Total', 'Scans', 'Ours, s', 'COPY and SciPy, s', 'Times ours' ], @rows) . "\n"
	  . _alone($db, "500,000 a side, $CANDIDATES random candidates each");
}

sub huge {
	my ($db) = @_;

	_make_dense($db, 1e4, $PLANE);
	my $text = _alone($db, '10,000 × 10,000 distances in a plane');
	$db->run('DROP TABLE pairs');
	return $text;
}

1;
