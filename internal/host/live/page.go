package live

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/fleetcover/fleetcover/internal/format/areafile"
	"github.com/fleetcover/fleetcover/internal/format/textfile"
	"github.com/fleetcover/fleetcover/internal/ros"
	"github.com/fleetcover/fleetcover/internal/settings"
	"github.com/fleetcover/fleetcover/internal/view/web"
	"github.com/fleetcover/fleetcover/node"
)

const (
	// lookPeriod gives the page a sight at every second tick.
	lookPeriod = 3 * tickPeriod / 2
	// orderPatience drops an order that the mission is too busy for, lest robots move long after it was given.
	orderPatience = 5 * time.Second
)

// page is the state of web_listen. The mission's goroutine only gathers sights and takes orders: another paints,
// and each browser has its own.
type page struct {
	access   web.Access
	server   *web.Server
	lookout  web.Lookout
	lookedAt time.Time
	sights   chan web.Sight
	orders   chan func(now time.Time)
}

func (p *page) parameters() settings.Table {
	return settings.Table{
		settings.String("web_listen", &p.access.Listen, "HOST:PORT at which to serve the operator's page, such as 127.0.0.1:8080; empty for no page").AtStartOnly(),
		settings.String("web_token_file", &p.access.TokenFile, "file with the token that the page asks for; needed unless web_listen is loopback").AtStartOnly(),
	}
}

// openPage serves the page, if one is asked for, until closePage.
func (h *host) openPage() (err error) {
	p := &h.page
	if p.access.Listen == "" {
		return nil
	}
	p.server, err = web.Listen(web.Access{Listen: p.access.Listen, TokenFile: textfile.ExpandHome(p.access.TokenFile)})
	if errors.Is(err, web.ErrNeedsToken) {
		return fmt.Errorf("web_listen %w; set web_token_file, or listen on 127.0.0.1", err)
	} else if err != nil {
		return fmt.Errorf("web_listen: %w", err)
	}
	p.sights, p.orders = make(chan web.Sight, 1), make(chan func(time.Time))
	web.ShowTitle(p.server, web.Live, h.ros.Name())
	web.Action(p.server, "command", func(ctx context.Context, name string) (string, error) {
		return p.order(ctx, func(now time.Time) (string, error) { return h.mission.Command(now, name) })
	})
	p.server.Set("rooms", h.settings.Rooms)
	web.Action(p.server, "start", func(ctx context.Context, job node.Job) (reply string, err error) {
		if job.Zone, err = areafile.Tidied(job.Zone); err != nil {
			return "", fmt.Errorf("that zone will not do: %w", err)
		}
		return p.order(ctx, func(time.Time) (string, error) { return "the job has started", h.startJob(job) })
	})
	painter := web.NewPainter(p.server, web.Layers{Boundary: h.settings.Boundary, Exclusions: h.settings.Exclusions})
	go func() {
		for sight := range p.sights {
			painter.Paint(sight)
		}
	}()
	go func() {
		if err := p.server.Serve(); err != nil {
			h.ros.Logf(ros.Error, "the page has stopped: %v", err)
		}
	}()
	h.ros.Logf(ros.Info, "the page is at %s", p.server.URL())
	return nil
}

func (h *host) closePage() {
	if p := &h.page; p.server != nil {
		p.server.Close()
		close(p.sights)
	}
}

// order has the mission's goroutine do something at its next tick.
func (p *page) order(ctx context.Context, act func(now time.Time) (string, error)) (reply string, err error) {
	ctx, cancel := context.WithTimeout(ctx, orderPatience)
	defer cancel()
	done := make(chan struct{})
	select {
	case p.orders <- func(now time.Time) { reply, err = act(now); close(done) }:
		<-done
		return reply, err
	case <-ctx.Done():
		return "", errors.New("the node is too busy to answer, and has done nothing; try again")
	}
}

// tendPage waits for nothing. A sight that the painter is not ready for is dropped, as the next holds all that it did.
func (h *host) tendPage(now time.Time) {
	p := &h.page
	if p.server == nil {
		return
	}
	select {
	case act := <-p.orders:
		act(now)
	default:
	}
	if now.Sub(p.lookedAt) >= lookPeriod {
		p.lookedAt = now
		select {
		case p.sights <- p.lookout.Look(h.mission):
		default:
		}
	}
}
