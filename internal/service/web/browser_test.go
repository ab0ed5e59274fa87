package web

import (
	"context"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/rcptune/rcptune/internal/fixture"
)

func TestDashboardInChromium(t *testing.T) {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(fixture.Tool(t, "chromium")), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.WSURLReadTimeout(time.Minute))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium does not start as root otherwise
	}
	s := newSite(t, "")
	const name = "<img src=x onerror=alert(1)>.sm"
	fixture.OK(os.WriteFile(s.Path("in/"+name), []byte("no project"), 0o644))
	server := httptest.NewServer(s.handler)
	defer server.Close()

	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	ctx, stopBrowser := chromedp.NewExecAllocator(ctx, options...)
	defer stopBrowser()
	ctx, closeTab := chromedp.NewContext(ctx)
	defer closeTab()

	evaluate := func(expression string) bool {
		result, err := chromedp.Run(ctx, chromedp.Evaluate[bool](expression))
		return err == nil && result
	}
	until := func(expression string) {
		fixture.Eventually(t, expression, func() bool { return evaluate(expression) })
	}
	click := func(selector string) {
		until(`(e => !!e && (e.click(), true))(document.querySelector('` + selector + `'))`)
	}
	if err := chromedp.Do(ctx, chromedp.Navigate(server.URL)); err != nil {
		t.Fatal(err)
	}
	click(`a[href="/studies/s"]`)
	until(`document.images.length == 11 && [...document.images].every(image => image.naturalWidth > 0)`)
	until(`document.querySelector("#skipped").innerText.includes("` + name + `")`)

	if err := chromedp.Do(ctx, chromedp.EmulateViewport(390, 800)); err != nil {
		t.Fatal(err)
	}
	until(`innerWidth == 390 && document.documentElement.scrollWidth <= 390 && [...document.querySelectorAll("button")].every(b => b.getBoundingClientRect().right <= 390)`)

	click(`[data-post$="/pause"]`)
	until(`document.querySelector(".state").innerText == "paused"`)
	click(`[data-post$="/resume"]`)
	click(`[data-post$="/start"]`)
	until(`document.querySelectorAll("#versions tr").length == 3`) // without a reload

	if !evaluate(`performance.getEntriesByType("resource").every(entry => entry.name.startsWith(location.origin)) && document.querySelector("#notice").hidden`) {
		t.Error("the page loaded an outside asset, or shows an error")
	}
	if cause := s.AwaitRun(2).Run.Cause; !strings.Contains(cause, "by hand") {
		t.Errorf("the run's cause is %q", cause)
	}

	for _, run := range []string{"2", "1"} {
		click(`a[href="?run=` + run + `"]`)
		until(`document.querySelector("#answer").innerText.includes("about run ` + run + `") && [...document.images].every(image => image.src.includes("run=` + run + `"))`)
	}
	s.expect(t, 200, "Too little data", "GET "+api+"/plots/importance-20", "")
	s.addProgram(t)
	for page, heading := range map[string]string{"/studies/p": "The best configurations", "/studies/p/trials": "idle"} {
		if err := chromedp.Do(ctx, chromedp.Navigate(server.URL+page)); err != nil {
			t.Fatal(err)
		}
		until(`[...document.images].every(image => image.naturalWidth > 0) && document.documentElement.scrollWidth <= 390`)
		until(`document.body.innerText.includes("` + heading + `") && !/budget|space/i.test(document.body.innerText)`)
	}
}
