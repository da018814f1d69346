// The server's answers, for the type checker alone. Times are in RFC 3339.

/**
 * @typedef {"read" | "write" | "admin"} Role
 *
 * @typedef {object} Pulse
 * @property {string} version
 * @property {string} started
 * @property {string} now
 * @property {string | null} caller The token's name, if the server has tokens.
 * @property {Role} role
 * @property {number} maxBody
 * @property {number} mirrorsDown
 * @property {number} model This and the next two grow when what they name has changed.
 * @property {number} alarms
 * @property {number} events
 *
 * @typedef {{id: string, label: string, pathname: string, type: string, children: number}} Summary
 * @typedef {Summary & {description: string}} Listed
 * @typedef {{total: number, nodes: Listed[]}} Nodes
 * @typedef {Nodes & {id: string, parent?: string, place: number}} Children
 * @typedef {Summary & {place: number}} Step
 * @typedef {Summary & {relationship: string}} Link
 * @typedef {Summary & {source: string, idInSource: string, name: string | null, registry: string,
 *   inactive: boolean}} Name
 * @typedef {{item: string, type: string, members: string[], choices: string[]}} Field
 * @typedef {Listed & {elementId: string | null, fields: Field[], trail: Step[], names: Name[],
 *   totalNames: number, links: Link[], totalLinks: number}} Detail
 *
 * @typedef {{value: string | null, fullSize?: number, quality: string, time: string | null}} Sample
 * @typedef {Sample & {label: string, type: string, access: string, live: boolean, unit: string,
 *   target?: string}} Item
 *
 * @typedef {object} Happening The last five members are those of an alarm alone.
 * @property {"alarm" | "write" | "system"} kind
 * @property {string} time
 * @property {string} source
 * @property {string} pathname
 * @property {number} severity
 * @property {string} message
 * @property {string} actor
 * @property {string} [condition]
 * @property {string} [quality]
 * @property {boolean} [enabled]
 * @property {boolean} [active]
 * @property {boolean} [acknowledged]
 *
 * @typedef {Happening & {serial: number, changes: string[]}} Logged
 * @typedef {Happening & {space: string, activeTime: string | null, activation: string,
 *   comment: string}} Alarm
 * @typedef {{alarms: Alarm[], total: number, unacknowledged: number}} Alarms
 * @typedef {{count: number, unacknowledged: number, severity: number}} Mark
 *
 * @typedef {{name: string, active: boolean, connected: boolean, updateRate: number,
 *   entries: number, waiting: number}} Group
 * @typedef {{name: string, role: Role, started: string, lastCallback: string | null, idle: number,
 *   subscriptions: number, totalGroups: number, groups: Group[]}} Session
 * @typedef {{name: string, url: string, state: string, since: string | null, lag: number,
 *   objects: number, changes: number, outages: number, error: string}} Mirror
 *
 * @typedef {object} Routes What each route under /api/ answers.
 * @property {Pulse} pulse
 * @property {{sessions: Session[], mirrors: Mirror[]}} status
 * @property {{views: string[]}} views
 * @property {Children} children
 * @property {Nodes} search
 * @property {Detail} node
 * @property {{items: Item[], total: number}} items
 * @property {{values: (Item | null)[]}} values
 * @property {{samples: Sample[], cut: boolean}} trend
 * @property {Alarms} alarms
 * @property {{events: Logged[], next?: string}} events
 *
 * @typedef {Routes & {"alarms/marks": {marks: Mark[]},
 *   "alarms/acknowledge": {acknowledged: boolean[]}}} Answers
 */

export {};
