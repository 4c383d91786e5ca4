package study

import (
	"errors"
	"fmt"
	"time"

	"github.com/starline-lab/starline/starlib/internal/cleanup"
	"github.com/starline-lab/starline/starlib/internal/engine"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// worthKeeping is the work that a faulty case must have cut short for a rescue. A script under development leaves no files.
const worthKeeping = time.Second

// computeOrRescue is compute, but keeps the finished cases from a signal or an error.
func (s *sweeper) computeOrRescue(cases []int) error {
	began, forget := time.Now(), cleanup.Add(s.rescue)
	err := s.compute(cases)
	forget()
	if err != nil && !errors.As(err, new(*engine.Exit)) && (s.call.Context().Err() != nil || time.Since(began) > worthKeeping) {
		s.rescue()
	}
	return err
}

func (s *sweeper) rescue() {
	s.filling.Lock()
	defer s.filling.Unlock()
	if finished := s.grid.table(s.results); finished.Len() > 0 {
		if path := finished.Dump(); path != "" {
			s.call.Session.Engine.Console.Note(fmt.Sprintf("sweep: %s saved in %s", render.Count(int64(finished.Len()), "finished case"), path))
		}
	}
}
