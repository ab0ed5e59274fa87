package dsn

import "testing"

func TestAddressesAreToldApartAndShownWithoutSecrets(t *testing.T) {
	for address, shown := range map[string]string{
		"postgres://me:s3cret@db/lab?password=s3cret": "postgres://db/lab",
		"postgresql://me:s3/c@ret@db:5/lab":           "postgresql://db:5/lab",
		"host=db port=5 password=s3cret dbname=lab":   "PostgreSQL host=db port=5",
		"password='a host=s3cret' host=db":            "PostgreSQL",
		"Host=db;Username=me;Password=s3cret":         "PostgreSQL",
		"dbname=lab":                                  "PostgreSQL dbname=lab",
		"runs/alpha=2.db":                             "runs/alpha=2.db",
		`C:\studies\support=1.db`:                     `C:\studies\support=1.db`,
	} {
		if got := Redact(address); got != shown || IsPostgres(address) == (address == shown) {
			t.Errorf("%s: shown as %s, PostgreSQL: %t", address, got, IsPostgres(address))
		}
	}
}
