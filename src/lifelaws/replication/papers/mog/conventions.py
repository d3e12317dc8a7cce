from lifelaws.replication.shared_conventions import MisplacedWatson

CONVENTIONS = MisplacedWatson()
