#!/usr/bin/perl
# Seeded small inputs against exhaustive search: every answer is valid, every
# bound is true, the guarantee holds, and refinement never does worse.
use strict;
use warnings;

use List::Util qw(all any max sum0 uniq);
use Test::More;

use Exact;
use Server;

my $SLACK = 1 + 1e-9;
my $db = Server->new->prepared;
$db->run(<<'SQL');
SET client_min_messages = error;
CREATE TEMP TABLE edges (source int, target int, weight float8);
CREATE TEMP TABLE list (id int, weight float8);
CREATE TEMP VIEW members AS SELECT source AS set_id, target AS element FROM edges;
SQL
srand 1;

my @WEIGHT_KINDS = (sub { 1 }, sub { int rand 4 }, sub { 0.01 + rand }, sub { 10**(int(rand 400) - 200) });

sub weights {
	my ($count) = @_;
	my $kind = $WEIGHT_KINDS[ rand @WEIGHT_KINDS ];
	return map { 0 + sprintf '%.6g', $kind->() } 1 .. $count;
}

sub load {
	my ($rows, $list, $copies) = @_;
	$db->run('TRUNCATE edges, list; INSERT INTO edges SELECT given.* FROM (VALUES '
		  . join(', ', map { "($_->[0], $_->[1], '$_->[2]'::float8)" } @{$rows})
		  . ") AS given, generate_series(1, $copies); INSERT INTO list VALUES "
		  . join ', ', map { "($_, '$list->[$_]')" } 0 .. $#{$list});
	return;
}

# Some rows are reversed, repeated with another weight, or loops.  Every vertex is in one.
sub random_graph {
	my ($most) = @_;
	my $n = 2 + int rand $most - 1;
	my $density = 0.2 + rand;
	my (@rows, %heaviest, %seen, $loops);
	my @weight = weights(2 * $n * $n);

	for my $u (0 .. $n - 1) {
		for my $v (grep { rand() < $density } $u + 1 .. $n - 1) {
			for (1 .. (rand() < 0.2 ? 2 : 1)) {
				push @rows, [ rand() < 0.5 ? ($u, $v) : ($v, $u), pop @weight ];
				$heaviest{"$u $v"} = max($rows[-1][2], $heaviest{"$u $v"} // 0);
				@seen{ $u, $v } = (1, 1);
			}
		}
		next if $seen{$u} && rand() > 0.05;
		push @rows, [ $u, $u, 1 ];
		$loops |= 1 << $u;
	}
	my @edges = sort { $a->[0] <=> $b->[0] || $a->[1] <=> $b->[1] } map { [ split, $heaviest{$_} ] } keys %heaviest;
	return { n => $n, rows => \@rows, edges => \@edges, heaviest => \%heaviest, loops => $loops // 0 };
}

sub pair {
	my ($row) = @_;
	return join ' ', sort { $a <=> $b } @{$row}[ 0, 1 ];
}

sub has_vertex {
	my (@answer) = @_;
	return map { ($_->[0] => 1) } @answer;
}

# Each of these loads an instance.  It returns the call, the optimum, and a
# function that gives an answer's objective, or nothing if it is not valid.

sub matching_instance {
	my ($copies, $is_plain) = @_;
	my $graph = random_graph($is_plain ? 10 : 7);
	my @capacity = map { $is_plain ? 1 : (0, 1, 1, 2, 2, 3, 50)[ rand 7 ] } 1 .. $graph->{n};

	load($graph->{rows}, \@capacity, $copies);
	return (
		$is_plain ? "mr_weighted_matching('edges'" : "mr_b_matching('edges', 1, capacities => 'list'",
		Exact::matching($graph->{edges}, \@capacity),
		sub {
			my (@answer) = @_;
			my @spare = @capacity;
			$spare[$_]-- for map { @{$_}[ 0, 1 ] } @answer;
			return if (any { $_ < 0 } @spare) || uniq(map { pair($_) } @answer) != @answer;
			return if any { $_->[2] <= 0 || abs($_->[2] / $graph->{heaviest}{ pair($_) } - 1) > 1e-12 } @answer;
			return sum0 map { $_->[2] } @answer;
		});
}

sub vertex_cover_instance {
	my ($copies) = @_;
	my $graph = random_graph(12);
	my @weight = weights($graph->{n});

	load($graph->{rows}, \@weight, $copies);
	return (
		"mr_vertex_cover('edges', vertices => 'list'",
		Exact::vertex_cover(\@weight, $graph->{edges}, $graph->{loops}),
		sub {
			my %chosen = has_vertex(@_);
			return if !all { $chosen{ $_->[0] } || $chosen{ $_->[1] } } @{ $graph->{rows} };
			return sum0 @weight[ keys %chosen ];
		});
}

sub set_cover_instance {
	my ($copies, $method) = @_;
	my @sets = map { int(rand 256) & int(rand 256) | (rand() < 0.5 ? int rand 256 : 1) || 1 } 0 .. rand 24;
	my @weight = weights(scalar @sets);
	my @rows;

	for my $set (0 .. $#sets) {
		push @rows, map { ([ $set, $_, 0 ]) x (1 + (rand() < 0.1)) } grep { $sets[$set] >> $_ & 1 } 0 .. 7;
	}
	load(\@rows, \@weight, $copies);
	return (
		"mr_set_cover('members', sets => 'list', method => '$method'",
		Exact::set_cover(\@sets, \@weight),
		sub {
			my %chosen = has_vertex(@_);
			return if uniq(map { $_->[1] } grep { $chosen{ $_->[0] } } @rows) != uniq map { $_->[1] } @rows;
			return sum0 @weight[ keys %chosen ];
		});
}

sub maximal_instance {
	my ($copies, $method) = @_;
	my $graph = random_graph(12);
	my $is_clique = !$method;

	load($graph->{rows}, [1], $copies);
	return (
		$is_clique ? "mr_maximal_clique('edges'" : "mr_maximal_independent_set('edges', method => '$method'",
		($is_clique ? \&Exact::clique : \&Exact::independent_set)->($graph->{n}, $graph->{edges}),
		sub {
			my %chosen = has_vertex(@_);
			for my $v (0 .. $graph->{n} - 1) {
				my $clashes = any { $_ != $v && (exists $graph->{heaviest}{ pair([ $_, $v ]) } xor $is_clique) } keys %chosen;
				return if !($clashes xor $chosen{$v});
			}
			return scalar keys %chosen;
		});
}

sub vertex_coloring_instance {
	my ($copies) = @_;
	my $graph = random_graph(9);

	load($graph->{rows}, [1], $copies);
	return (
		"mr_vertex_coloring('edges'",
		Exact::chromatic_number($graph->{n}, $graph->{edges}),
		sub {
			my %color = map { @{$_} } @_;
			return if keys %color != $graph->{n} || any { $color{ $_->[0] } == $color{ $_->[1] } } @{ $graph->{edges} };
			return uniq(values %color) == max(values %color) ? max values %color : ();
		});
}

# Its "optimum" is the largest degree, which Vizing's theorem puts within one of the truth.
sub edge_coloring_instance {
	my ($copies) = @_;
	my $graph = random_graph(12);
	my @degree = (0);

	$degree[$_]++ for map { @{$_}[ 0, 1 ] } @{ $graph->{edges} };
	load($graph->{rows}, [1], $copies);
	return (
		"mr_edge_coloring('edges'",
		max(map { $_ // 0 } @degree),
		sub {
			my (@answer) = @_;
			return if join(',', sort map { pair($_) } @answer) ne join ',', sort keys %{ $graph->{heaviest} };
			return if uniq(map { ("$_->[0] $_->[2]", "$_->[1] $_->[2]") } @answer) != 2 * @answer;
			return scalar uniq map { $_->[2] } @answer;
		});
}

sub solve {
	my ($call, $objective_of) = @_;
	my @lines = $db->rows("SELECT * FROM $call); SELECT objective, bound, guarantee, rounds, scans FROM mr_last_run");
	my %run;

	@run{qw(objective bound guarantee rounds scans)} = split /[|]/, pop @lines;
	($run{found}) = $objective_of->(map { [ split /[|]/ ] } @lines);
	return \%run;
}

sub fault_in {
	my ($run, $optimum, $maximizes) = @_;
	return 'not valid' if !defined $run->{found};
	return 'wrong objective' if abs($run->{found} - $run->{objective}) > 1e-9 * $run->{found};

	my ($low, $high) = $maximizes ? qw(found bound) : qw(bound found);
	return "$low above the optimum" if $run->{$low} ne '' && $run->{$low} > $optimum * $SLACK;
	return "$high below the optimum" if $run->{$high} ne '' && $run->{$high} * $SLACK < $optimum;
	return 'outside the guarantee' if $run->{guarantee} && $run->{$high} > $run->{$low} * $run->{guarantee} * $SLACK;
	return;
}

# One instance in fifty has so many copies of each row that no kernel can hold them all.
sub try_problem {
	my ($name, $count, $maximizes, $instance, @options) = @_;
	my (@faults, $with_rounds, $near_best);

	for my $trial (1 .. $count) {
		my ($call, $optimum, $objective_of) = $instance->($trial % 50 ? 1 : 2500, @options);
		$db->run("SET work_mem = '64kB'");
		$call .= ", seed => $trial, mu => " . (0, 0, 0.2, 1)[ $trial % 4 ];
		my ($paper, $refined) = map { solve("$call, effort => $_", $objective_of) } 0, 1;
		my ($worse, $better) = map { $_->{objective} } $maximizes ? ($paper, $refined) : ($refined, $paper);

		push @faults, map { "$call: $_" } map { fault_in($_, $optimum, $maximizes) } $paper, $refined;
		push @faults, "$call: refined is worse" if $worse > $better * $SLACK;
		$with_rounds++ if $paper->{rounds} > 1 || $name =~ /colouring/ && $worse < $better;
		$near_best++ if abs($refined->{objective} - $optimum) <= ($name =~ /edge/ ? 1 : 0.01 * $optimum);
	}
	is_deeply(\@faults, [], "$name: $count instances");
	cmp_ok($with_rounds, '>', $count / 20, "$name: several rounds or groups were forced");
	cmp_ok($near_best, '>=', $count * 0.95, "$name: nearly always within 1% of the best");
	return;
}

try_problem('matching', 2000, 1, \&matching_instance, 1);
try_problem('b-matching', 500, 1, \&matching_instance, 0);
try_problem('vertex cover', 500, 0, \&vertex_cover_instance);
try_problem("set cover, $_", 300, 0, \&set_cover_instance, $_) for qw(greedy local_ratio);
try_problem("independent set, $_", 300, 1, \&maximal_instance, $_) for qw(classes phases);
try_problem('clique', 300, 1, \&maximal_instance);
try_problem('vertex colouring', 300, 0, \&vertex_coloring_instance);
try_problem('edge colouring', 500, 0, \&edge_coloring_instance);
done_testing();
