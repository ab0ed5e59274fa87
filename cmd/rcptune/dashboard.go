package main

import (
	"context"
	"net"

	"github.com/spf13/cobra"

	"github.com/rcptune/rcptune/internal/service/config"
	"github.com/rcptune/rcptune/internal/service/daemon"
	"github.com/rcptune/rcptune/internal/service/studies"
	"github.com/rcptune/rcptune/internal/service/web"
	"github.com/rcptune/rcptune/store"
)

func dashboardCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "dashboard", Short: "Show a database's studies in the browser, without running any",
		Example: "  rcptune dashboard --db rcptune.db", Args: atMost(0),
	}
	listen, logger := cmd.Flags().String("listen", "127.0.0.1:8642", "a loopback address; serve takes others, with a token"), logFlag(cmd)
	withStore(cmd, func(db *store.Store, _ []string) error {
		if host, _, err := net.SplitHostPort(*listen); err != nil || !config.IsLoopback(host) {
			return usagef("--listen takes a loopback address such as 127.0.0.1:8642")
		}
		ctx, d := cmd.Context(), daemon.New(studies.Runner{Store: db}, logger())
		if err := d.Apply(ctx, &config.Config{Listen: *listen}); err != nil {
			return err
		}
		listener, err := new(net.ListenConfig).Listen(ctx, "tcp", *listen)
		if err != nil {
			return err
		}
		server := web.New(d, nil)
		context.AfterFunc(ctx, func() { _ = server.Close() }) // it only reads
		d.Log.Info("serving", "url", "http://"+listener.Addr().String())
		if err := server.Serve(listener); ctx.Err() == nil {
			return err
		}
		return nil
	})
	return cmd
}
