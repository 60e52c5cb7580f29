package report

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/internal/testenv"
)

// browserPatience only ends a test that hangs, on a machine however loaded.
const browserPatience = 5 * time.Minute

// probes runs before the page's own script. It records errors, and gives the
// tests a short way to read text and pixels.
const probes = `
	window.faults = [];
	addEventListener("error", (e) => faults.push(e.message));
	addEventListener("securitypolicyviolation", (e) => faults.push(e.violatedDirective));
	window.text = (id) => document.getElementById(id).innerText.replace(/\s+/g, " ");
	window.picture = (id) => document.getElementById(id).toDataURL();
	window.painted = (id) => {
		const canvas = document.getElementById(id);
		return canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some((byte) => byte > 0);
	};`

// tab drives a page in headless Chromium, as a reader would.
type tab struct {
	*testing.T
	ctx context.Context
}

func startBrowser(t *testing.T) context.Context {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(testenv.Program(t, "chromium", "RPS_CHROMIUM")),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox) // Chromium refuses to start as root otherwise.
	}
	ctx, cancel := context.WithTimeout(t.Context(), browserPatience)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	if _, err := chromedp.Call(ctx, cdppage.AddScriptToEvaluateOnNewDocument, cdppage.AddScriptToEvaluateOnNewDocumentParams{Source: probes}); err != nil {
		t.Fatal(err)
	}
	return ctx
}

func open(ctx context.Context, t *testing.T, s solved) tab {
	t.Helper()
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, []byte(s.show(t, "html", Options{})), 0o600); err != nil {
		t.Fatal(err)
	}
	b := tab{t, ctx}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	b.do(chromedp.EmulateViewport(1280, 1000), chromedp.Navigate(address.String()))
	return b
}

func (b tab) do(actions ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	if err := chromedp.Do(b.ctx, actions...); err != nil {
		b.Fatal(err)
	}
}

// read evaluates an expression once the page has drawn. Any error on the page so
// far ends the test.
func (b tab) read(expression string) string {
	b.Helper()
	got, err := chromedp.Run(b.ctx, chromedp.Evaluate[[]string](
		`new Promise(requestAnimationFrame).then(() => [String(`+expression+`), ...faults])`, chromedp.EvalAwaitPromise))
	if err != nil || len(got) != 1 {
		b.Fatalf("%s: %v %.200q", expression, err, got)
	}
	return got[0]
}

func (b tab) want(expression, want string) {
	b.Helper()
	if got := b.read(expression); got != want {
		b.Errorf("%s = %q, want %q", expression, got, want)
	}
}

func (b tab) redraws(canvas string, action chromedp.Action[chromedp.Void]) {
	b.Helper()
	before := b.read(`picture("` + canvas + `")`)
	b.do(action)
	if b.read(`picture("`+canvas+`")`) == before {
		b.Errorf("the %s did not change", canvas)
	}
}

func TestPageInABrowser(t *testing.T) {
	ctx := startBrowser(t)
	for name, test := range map[string]func(context.Context, *testing.T){
		"steps by keyboard": stepsByKeyboard, "plays": plays, "explores": explores, "picks and pans": picksAndPans,
		"keeps ids as text": keepsIDsAsText, "plots the loop": plotsTheLoop, "is empty": showsNothingToDo, "is large": showsAThousandNodes,
		"shows the radio": showsTheRadio, "shows a whole plan": showsAWholePlan,
	} {
		t.Run(name, func(t *testing.T) { test(ctx, t) })
	}
}

func stepsByKeyboard(ctx context.Context, t *testing.T) {
	b := open(ctx, t, village(t))
	b.want(`[text("position"), text("queues")]`, "Slot 0 of 7,pond 2 mill 1 inn 1")
	b.redraws("map", chromedp.KeyEvent(kb.ArrowRight))
	b.redraws("chart", chromedp.KeyEvent(kb.ArrowRight))
	b.want(`[text("now-title"), text("sends-title"), text("delivered")]`, "Slot 2,2 transmissions,2 of 4 packets delivered")
	b.want(`[text("sends"), text("queues")]`, "◆ pond → barn inn → hall,barn 1 pond 1")
	b.do(chromedp.Focus(chromedp.CSS("#map")), chromedp.KeyEvent(kb.End), chromedp.KeyEvent(kb.ArrowRight), chromedp.KeyEvent(kb.ArrowLeft))
	b.want(`[text("position"), text("delivered")]`, "Slot 6 of 7,3 of 4 packets delivered")
	b.do(chromedp.KeyEvent(kb.Home), chromedp.KeyEvent(kb.ArrowLeft))
	b.want(`text("position")`, "Slot 0 of 7")
}

func plays(ctx context.Context, t *testing.T) {
	b := open(ctx, t, village(t))
	b.read(`byId("speed").value = 30`)
	b.do(chromedp.KeyEvent(" "))
	for b.read(`text("play")`) == "Pause" {
		time.Sleep(10 * time.Millisecond)
	}
	b.want(`[text("position"), text("delivered")]`, "Slot 7 of 7,4 of 4 packets delivered")
}

func explores(ctx context.Context, t *testing.T) {
	b := open(ctx, t, village(t))
	b.redraws("map", chromedp.KeyEvent("+"))
	b.redraws("map", chromedp.Click(chromedp.CSS("#view-tree")))
	b.do(chromedp.SendKeys(chromedp.CSS("#find"), "PON"+kb.Enter))
	b.want(`text("node")`, "pond Close Parent barn Route 3 hops to hall Sends 2 packets, 2 of its own Queue 2 now, 2 at its peak")
	b.do(chromedp.Focus(chromedp.CSS("#proof [data-node]")), chromedp.KeyEvent(kb.Enter))
	b.want(`text("node-name")`, "mill")
	b.do(chromedp.KeyEvent(kb.Escape))
	b.want(`byId("node").hidden`, "true")
	b.do(chromedp.Click(chromedp.CSS("#chart"))) // in its middle
	b.want(`[text("position"), byId("node").hidden]`, "Slot 4 of 7,false")
}

func picksAndPans(ctx context.Context, t *testing.T) {
	b := open(ctx, t, generated(t, generate.Options{Family: generate.Grid, Nodes: 9, Placement: generate.Centre}))
	b.do(chromedp.Click(chromedp.CSS("#map"))) // in its middle, where the gateway stands
	b.want(`text("node")`, "v0 Close Role gateway Received 0 of 8 packets")
	b.redraws("map", chromedp.DragAndDropXY(300, 400, 400, 450, 3))
	b.want(`text("node-name")`, "v0")
	b.redraws("map", chromedp.KeyEvent(kb.ArrowUp, chromedp.KeyModifiers(chromedp.ModifierShift)))
	b.redraws("map", chromedp.KeyEvent("0"))
}

func keepsIDsAsText(ctx context.Context, t *testing.T) {
	b := open(ctx, t, village(t, awkwardIDs...))
	b.do(chromedp.KeyEvent(kb.ArrowRight), chromedp.SendKeys(chromedp.CSS("#find"), "</scr"+kb.Enter))
	b.want(`[text("node-name"), text("sends")]`, "</script><img src=x>,◆ =1+1 → </script><img src=x>")
	b.want(`[document.images.length, document.scripts.length]`, "0,2")
}

func showsTheRadio(ctx context.Context, t *testing.T) {
	b := open(ctx, t, lossyVillage(t))
	b.redraws("channels", chromedp.KeyEvent(kb.ArrowRight))
	b.want(`[text("sends"), text("delivered")]`, "◆ pond → barn channel 0, 1 packet inn → hall channel 1, part of a packet,0 of 4 packets delivered")
	b.redraws("map", chromedp.Click(chromedp.CSS("#show-quality")))
	b.redraws("map", chromedp.Click(chromedp.CSS("#show-hearing")))
	b.redraws("channels", chromedp.SendKeys(chromedp.CSS("#find"), "inn"+kb.Enter))
	b.want(`text("node-facts")`, "Parent hall Route 1 hop to hall Sends 1 packet, 1 of its own Link delivers 50%, 0.5 packets a cell "+
		"Cells 2, on channels 0, 1 Queue 1 now, 1 at its peak If lost silences 1 node, 1 cut off Hears 1 node without a link")
	b.do(chromedp.Focus(chromedp.CSS("#map")), chromedp.KeyEvent(kb.End))
	b.want(`text("delivered")`, "4 of 4 packets delivered")
}

func showsAWholePlan(ctx context.Context, t *testing.T) {
	b := open(ctx, t, hamlet(t))
	b.want(`text("queues")`, "mill 1 inn 1 barn 1") // The shed's packet has crossed the wire.
	b.redraws("map", chromedp.Click(chromedp.CSS("#show-backups")))
	b.do(chromedp.Click(chromedp.CSS("#failures [data-node]")))
	b.want(`text("node-facts")`, "Id m Parent hall Backup inn, with 2 spare cells Route 1 hop to hall "+
		"Sends 2 packets, 1 of its own Downlink 2 packets, 1 for itself Cells 2 and 1 spare "+
		"Queue 1 now, 2 at its peak on the way up If lost silences 2 nodes, 2 cut off")
	b.do(chromedp.KeyEvent(kb.Escape))
	for slot, want := range map[int]string{
		7:  "Slot 7, uplink,mill → inn spare, to the backup,3 of 3 packets delivered,",
		9:  "Slot 9, uplink,,3 of 3 packets delivered,",
		12: "Slot 12, downlink,hall → mill,2 of 3 packets sent down,mill 2",
		13: "Slot 13, downlink,mill → barn hall → inn,3 of 3 packets sent down,mill 1 inn 1 barn 1",
	} {
		b.read(fmt.Sprintf("player.goTo(%d)", slot))
		b.want(`["now-title", "sends", "delivered", "queues"].map(text)`, want)
	}
	b.do(chromedp.EmulateViewport(390, 800))
	b.want(`document.documentElement.scrollWidth <= 390`, "true")
}

func plotsTheLoop(ctx context.Context, t *testing.T) {
	b := open(ctx, t, village(t).relaxed())
	b.want(`["history", "value", "lambda2"].every(painted)`, "true")
	b.want(`byId("history").ariaLabel`, "best schedule: 7, from 8 at first; lower bound: 4, from 4 at first")
	b.want(`byId("lambda2").ariaLabel`, "last λ₂: 0, from 0.061756 at first")
}

func showsNothingToDo(ctx context.Context, t *testing.T) {
	b := open(ctx, t, generated(t, generate.Options{Nodes: 1}))
	b.do(chromedp.KeyEvent(" +"+kb.ArrowRight), chromedp.Click(chromedp.CSS("#view-tree")))
	b.want(`[painted("map"), text("position"), text("play")]`, "true,Slot 0 of 0,Play")
}

func showsAThousandNodes(ctx context.Context, t *testing.T) {
	s := generated(t, generate.Options{Nodes: 1000})
	b := open(ctx, t, s)
	b.do(chromedp.Focus(chromedp.CSS("#map")), chromedp.KeyEvent(kb.End))
	b.want(`[text("position"), text("delivered")]`, fmt.Sprintf("Slot %s of %[1]s,999 of 999 packets delivered", number(s.res.Slots())))
	b.want(`byId("chart-scroll").scrollLeft > 0`, "true")
	b.redraws("map", chromedp.Click(chromedp.CSS("#zoom-bottleneck")))
	// The page stays quick because its elements do not grow with the network.
	b.want(`document.querySelectorAll("*").length < 1000`, "true")
	b.do(chromedp.EmulateViewport(390, 800))
	b.want(`document.documentElement.scrollWidth <= 390`, "true")
}
