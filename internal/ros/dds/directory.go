package dds

import "sync"

// departedKept is how many departed peers stay known, since their last samples can trail the news.
const departedKept = 1024

// peerKey is how a vendor's library refers to a peer: by its GUID, or by a handle.
type peerKey [16]byte

// directory holds the readers and writers that discovery has reported.
type directory struct {
	mutex    sync.RWMutex
	entries  map[peerKey]*directoryEntry
	departed []peerKey
}

type directoryEntry struct {
	Peer
	isWriter, gone bool
}

func (d *directory) add(key peerKey, peer Peer, isWriter bool) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.entries == nil {
		d.entries = map[peerKey]*directoryEntry{}
	}
	d.entries[key] = &directoryEntry{Peer: peer, isWriter: isWriter}
}

func (d *directory) remove(key peerKey) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	entry := d.entries[key]
	if entry == nil || entry.gone {
		return
	}
	entry.gone = true
	d.departed = append(d.departed, key)
	if len(d.departed) > departedKept {
		// The oldest may have come back since.
		if oldest := d.entries[d.departed[0]]; oldest != nil && oldest.gone {
			delete(d.entries, d.departed[0])
		}
		d.departed = d.departed[1:]
	}
}

func (d *directory) lookUp(key peerKey) (Peer, bool) {
	d.mutex.RLock()
	defer d.mutex.RUnlock()
	if entry := d.entries[key]; entry != nil {
		return entry.Peer, true
	}
	return Peer{}, false
}

func (d *directory) writers(topic string) []Peer {
	d.mutex.RLock()
	defer d.mutex.RUnlock()
	var found []Peer
	for _, entry := range d.entries {
		if entry.isWriter && !entry.gone && entry.Topic == topic {
			found = append(found, entry.Peer)
		}
	}
	return found
}

func (d *directory) topics() []string {
	d.mutex.RLock()
	defer d.mutex.RUnlock()
	var found []string
	for _, entry := range d.entries {
		if entry.isWriter && !entry.gone {
			found = append(found, entry.Topic)
		}
	}
	return found
}
