package FewSets;

# Small systems of sets, each a string of bits, and every choice among them.
use strict;
use warnings;

use Exporter qw(import);

our @EXPORT_OK = qw(every_choice load_sets random_sets);

# None is empty.
sub random_sets {
	my ($count, $elements, $density) = @_;
	my @sets;

	for my $number (0 .. $count - 1) {
		push @sets, pack 'b*', join '', map { $_ == $number % $elements || rand() < $density ? 1 : 0 } 0 .. $elements - 1;
	}
	return @sets;
}

# Makes the tables "few" and "few_weights".
sub load_sets {
	my ($db, $sets, $weights) = @_;
	my $rows = join ', ', map { sprintf "(%d, '%s', %s)", $_, unpack('b*', $sets->[$_]), $weights->[$_] } 0 .. $#{$sets};

	$db->run(<<"SQL");
DROP TABLE IF EXISTS few_sets, few CASCADE;
CREATE TABLE few_sets (id bigint, bits text, weight float8);
INSERT INTO few_sets VALUES $rows;
CREATE VIEW few_weights AS SELECT id, weight FROM few_sets;
CREATE TABLE few AS SELECT id AS set_id, element
	FROM few_sets, unnest(string_to_array(bits, NULL)) WITH ORDINALITY AS bits (digit, element) WHERE digit = '1';
SQL
	return;
}

# [weight, elements covered] for each choice.  The last takes every set.
sub every_choice {
	my ($sets, $weights) = @_;
	my @choices = ([ 0, '' ]);

	for my $i (0 .. $#{$sets}) {
		push @choices, map { [ $_->[0] + $weights->[$i], $_->[1] | $sets->[$i] ] } @choices;
	}
	return map { [ $_->[0], unpack '%32b*', $_->[1] ] } @choices;
}

1;
