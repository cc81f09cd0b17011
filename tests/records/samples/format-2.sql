--
-- PostgreSQL database dump
--


-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: qcstation_check_entries(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.qcstation_check_entries() RETURNS trigger
    LANGUAGE plpgsql
    SET search_path TO 'public', 'pg_temp'
    AS $$
BEGIN
    PERFORM qcstation_require_login(station) FROM added GROUP BY station;
    RETURN NULL;
END $$;


--
-- Name: qcstation_note_sync(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.qcstation_note_sync() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'public', 'pg_temp'
    AS $$
DECLARE
    takes_stations boolean := NOT pg_has_role(session_user, current_user, 'USAGE') AND NOT EXISTS (
        SELECT FROM qcstation_sync WHERE session_user = 'qcstation_' || station
    );
BEGIN
    INSERT INTO qcstation_sync AS known
        VALUES (NEW.station, CASE WHEN takes_stations THEN session_user END, now())
        ON CONFLICT (station)
        DO UPDATE SET login = coalesce(known.login, excluded.login), last_sync = excluded.last_sync;
    RETURN NEW;
END $$;


--
-- Name: qcstation_plan(text); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.qcstation_plan(plan text) RETURNS jsonb
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ SELECT replace(plan, '\u0000', '\u0020')::jsonb $$;


--
-- Name: qcstation_refuse(); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.qcstation_refuse() RETURNS trigger
    LANGUAGE plpgsql
    AS $$ BEGIN RAISE 'records are added, never changed'; END $$;


--
-- Name: qcstation_require_login(text); Type: FUNCTION; Schema: public; Owner: -
--

CREATE FUNCTION public.qcstation_require_login(identity text) RETURNS boolean
    LANGUAGE plpgsql
    SET search_path TO 'public', 'pg_temp'
    AS $$
BEGIN
    IF row_security_active('head') AND NOT EXISTS (
        SELECT FROM qcstation_sync WHERE station = identity AND login = session_user
    ) THEN
        RAISE insufficient_privilege USING MESSAGE = format(
            'the login "%s" may not write the records of station %s.'
            ' `qcstation plant login`, run at that bench, gives it a login that may',
            session_user, identity
        );
    END IF;
    RETURN true;
END $$;


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: batch; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.batch (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    "time" text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    name text NOT NULL COLLATE pg_catalog."C",
    part text NOT NULL COLLATE pg_catalog."C",
    scheme text COLLATE pg_catalog."C",
    operator text NOT NULL COLLATE pg_catalog."C",
    order_number text COLLATE pg_catalog."C",
    material_lot text COLLATE pg_catalog."C",
    customer text COLLATE pg_catalog."C",
    station_name text NOT NULL COLLATE pg_catalog."C",
    software text NOT NULL COLLATE pg_catalog."C",
    plan text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: event; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.event (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    "time" text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    batch bigint,
    kind text NOT NULL COLLATE pg_catalog."C",
    piece bigint,
    refers bigint,
    subject text COLLATE pg_catalog."C",
    serial text COLLATE pg_catalog."C",
    person text NOT NULL COLLATE pg_catalog."C",
    reason text COLLATE pg_catalog."C",
    detail text COLLATE pg_catalog."C"
);


--
-- Name: head; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.head (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    hash text NOT NULL COLLATE pg_catalog."C"
);


--
-- Name: piece; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.piece (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    "time" text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    batch bigint NOT NULL,
    piece bigint NOT NULL,
    serial text NOT NULL COLLATE pg_catalog."C",
    verdict text NOT NULL COLLATE pg_catalog."C",
    grade text COLLATE pg_catalog."C",
    colour text COLLATE pg_catalog."C",
    reason text COLLATE pg_catalog."C",
    flag text COLLATE pg_catalog."C",
    supply text COLLATE pg_catalog."C",
    replaces bigint,
    measured text COLLATE pg_catalog."C",
    operator text NOT NULL COLLATE pg_catalog."C",
    CONSTRAINT piece_verdict_check CHECK ((verdict = ANY (ARRAY['pass'::text, 'fail'::text, 'undecided'::text, 'abandoned'::text])))
);


--
-- Name: qcstation_amended_batch; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.qcstation_amended_batch AS
 SELECT batch.station,
    batch.seq,
    batch."time",
    batch.part,
    batch.operator,
    batch.station_name,
    COALESCE((amendments.latest ->> 'name'::text), batch.name) AS name,
        CASE
            WHEN (amendments.latest ? 'order'::text) THEN (amendments.latest ->> 'order'::text)
            ELSE batch.order_number
        END AS order_number,
        CASE
            WHEN (amendments.latest ? 'lot'::text) THEN (amendments.latest ->> 'lot'::text)
            ELSE batch.material_lot
        END AS material_lot,
        CASE
            WHEN (amendments.latest ? 'customer'::text) THEN (amendments.latest ->> 'customer'::text)
            ELSE batch.customer
        END AS customer,
    (COALESCE((amendments.latest ->> 'quantity'::text), (public.qcstation_plan(batch.plan) #>> '{sampling,quantity}'::text[])))::bigint AS quantity
   FROM (public.batch
     LEFT JOIN ( SELECT event.station,
            event.batch AS seq,
            jsonb_object_agg(jsonb_each.key, jsonb_each.value ORDER BY event.seq) AS latest
           FROM public.event,
            LATERAL jsonb_each(((event.detail)::jsonb -> 'after'::text)) jsonb_each(key, value)
          WHERE (event.kind = 'amended'::text)
          GROUP BY event.station, event.batch) amendments USING (station, seq));


--
-- Name: qcstation_valid_piece; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.qcstation_valid_piece AS
 SELECT piece.station,
    piece.seq,
    piece."time",
    piece.hash,
    piece.batch,
    piece.piece,
    piece.serial,
    piece.verdict,
    piece.grade,
    piece.colour,
    piece.reason,
    piece.flag,
    piece.supply,
    piece.replaces,
    piece.measured,
    piece.operator
   FROM ( SELECT piece_1.station,
            piece_1.seq,
            piece_1."time",
            piece_1.hash,
            piece_1.batch,
            piece_1.piece,
            piece_1.serial,
            piece_1.verdict,
            piece_1.grade,
            piece_1.colour,
            piece_1.reason,
            piece_1.flag,
            piece_1.supply,
            piece_1.replaces,
            piece_1.measured,
            piece_1.operator
           FROM public.piece piece_1) piece
  WHERE ((piece.verdict <> 'abandoned'::text) AND (NOT (EXISTS ( SELECT
           FROM public.event
          WHERE ((event.kind = 'voided'::text) AND (event.station = piece.station) AND (event.batch = piece.batch) AND (event.piece = piece.piece))))));


--
-- Name: qcstation_batches; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.qcstation_batches AS
 SELECT b.station_name AS station,
    ((b.station || '-'::text) || b.seq) AS batch_id,
    b.name AS batch,
    b.part,
    (b."time")::timestamp with time zone AS opened,
    COALESCE(( SELECT NULLIF(event.kind, 'reopened'::text) AS "nullif"
           FROM public.event
          WHERE ((event.station = b.station) AND (event.batch = b.seq) AND (event.kind = ANY (ARRAY['closed'::text, 'reopened'::text, 'released'::text, 'rejected'::text])))
          ORDER BY event.seq DESC
         LIMIT 1), 'open'::text) AS state,
    b.operator,
    b.order_number,
    b.material_lot,
    b.customer,
    b.quantity,
    tally.pieces,
    tally.pass,
    tally.fail,
    tally.undecided
   FROM (public.qcstation_amended_batch b
     LEFT JOIN LATERAL ( SELECT count(*) AS pieces,
            count(*) FILTER (WHERE (qcstation_valid_piece.verdict = 'pass'::text)) AS pass,
            count(*) FILTER (WHERE (qcstation_valid_piece.verdict = 'fail'::text)) AS fail,
            count(*) FILTER (WHERE (qcstation_valid_piece.verdict = 'undecided'::text)) AS undecided
           FROM public.qcstation_valid_piece
          WHERE ((qcstation_valid_piece.station = b.station) AND (qcstation_valid_piece.batch = b.seq))) tally ON (true));


--
-- Name: qcstation_migration; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.qcstation_migration (
    version integer NOT NULL,
    older_benches_sync boolean DEFAULT false NOT NULL
);


--
-- Name: qcstation_format; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.qcstation_format AS
 SELECT qcstation_migration.version
   FROM public.qcstation_migration
  WHERE ((current_setting('transaction_read_only'::text))::boolean OR (NOT qcstation_migration.older_benches_sync));


--
-- Name: qcstation_pieces; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.qcstation_pieces AS
 SELECT b.station_name AS station,
    ((b.station || '-'::text) || b.seq) AS batch_id,
    b.name AS batch,
    b.part,
    ((p.station || '-'::text) || p.piece) AS piece_id,
    p.serial,
    (COALESCE(p.measured, p."time"))::timestamp with time zone AS "time",
    p.verdict,
    p.grade,
    p.colour,
    p.reason,
    p.operator,
    later.disposition,
    COALESCE(later.drift_flagged, false) AS drift_flagged,
    COALESCE(later.excluded, false) AS excluded
   FROM ((public.qcstation_valid_piece p
     JOIN public.qcstation_amended_batch b ON (((b.station = p.station) AND (b.seq = p.batch))))
     LEFT JOIN ( SELECT event.station,
            event.batch,
            event.piece,
            (array_agg(event.subject ORDER BY event.seq DESC) FILTER (WHERE (event.kind = 'disposed'::text)))[1] AS disposition,
            bool_or((event.kind = 'flagged'::text)) AS drift_flagged,
            (count(*) FILTER (WHERE (event.kind = 'excluded'::text)) > count(*) FILTER (WHERE (event.kind = 'included'::text))) AS excluded
           FROM public.event
          WHERE (event.kind = ANY (ARRAY['disposed'::text, 'flagged'::text, 'excluded'::text, 'included'::text]))
          GROUP BY event.station, event.batch, event.piece) later ON (((later.station = p.station) AND (later.batch = p.batch) AND (later.piece = p.piece))));


--
-- Name: reading; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.reading (
    station text NOT NULL COLLATE pg_catalog."C",
    seq bigint NOT NULL,
    "time" text NOT NULL COLLATE pg_catalog."C",
    hash text NOT NULL COLLATE pg_catalog."C",
    batch bigint NOT NULL,
    piece bigint NOT NULL,
    characteristic text NOT NULL COLLATE pg_catalog."C",
    point integer NOT NULL,
    value bigint,
    verdict text NOT NULL COLLATE pg_catalog."C",
    source text NOT NULL COLLATE pg_catalog."C",
    gauge text COLLATE pg_catalog."C",
    raw text NOT NULL COLLATE pg_catalog."C",
    setup bigint,
    operator text NOT NULL COLLATE pg_catalog."C",
    CONSTRAINT reading_verdict_check CHECK ((verdict = ANY (ARRAY['pass'::text, 'fail'::text, 'undecided'::text])))
);


--
-- Name: qcstation_readings; Type: VIEW; Schema: public; Owner: -
--

CREATE VIEW public.qcstation_readings AS
 SELECT b.station_name AS station,
    ((b.station || '-'::text) || b.seq) AS batch_id,
    b.name AS batch,
    b.part,
    ((p.station || '-'::text) || p.piece) AS piece_id,
    p.serial,
    (COALESCE(p.measured, r."time"))::timestamp with time zone AS "time",
    r.characteristic,
    r.point,
    ((r.value)::numeric * 0.000001) AS value_mm,
    ((limits.lower)::numeric * 0.000001) AS lower_mm,
    ((limits.upper)::numeric * 0.000001) AS upper_mm,
    r.verdict,
    p.verdict AS piece_verdict,
    r.gauge,
    r.source,
    r.operator
   FROM (((public.reading r
     JOIN public.qcstation_valid_piece p ON (((p.station = r.station) AND (p.batch = r.batch) AND (p.piece = r.piece))))
     JOIN public.qcstation_amended_batch b ON (((b.station = r.station) AND (b.seq = r.batch))))
     LEFT JOIN ( SELECT batch.station,
            batch.seq,
            (each.value ->> 'name'::text) AS characteristic,
            ((each.value #>> '{limits,lower}'::text[]))::bigint AS lower,
            ((each.value #>> '{limits,upper}'::text[]))::bigint AS upper
           FROM public.batch,
            LATERAL jsonb_array_elements((public.qcstation_plan(batch.plan) -> 'characteristics'::text)) each(value)) limits ON (((limits.station = b.station) AND (limits.seq = b.seq) AND (limits.characteristic = r.characteristic))))
  WHERE (NOT (EXISTS ( SELECT
           FROM public.event
          WHERE ((event.kind = 'withdrawn'::text) AND (event.station = r.station) AND (event.batch = r.batch) AND (event.refers = r.seq)))));


--
-- Name: qcstation_sync; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.qcstation_sync (
    station text NOT NULL COLLATE pg_catalog."C",
    login name,
    last_sync timestamp with time zone
);


--
-- Data for Name: batch; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.batch VALUES
	('75241078f6339bf2', 1, '2026-12-21T08:46:03.864559Z', 'a24b473e292172761d0d1c73bc61e4c47ba74b208b894fc3d6c888830de59fc9', 'rods', 'ROD', NULL, 'op 14', NULL, NULL, NULL, 'bench-1', 'qcstation 0.1.0', '{"part":"ROD","description":"","characteristics":[{"name":"s3","gauges":["wall","wall"],"limits":{"lower":1970000,"upper":2000000,"source":"drawing","nominal":null},"method":null,"hint":"","plausible":null,"master":null,"guard":{"inside":0,"outside":0},"unit":"mm","balloon":"","point_names":["crown","side"],"point_hints":[],"formula":"","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null},{"name":"crush","gauges":["block"],"limits":{"lower":40000,"upper":80000,"source":"drawing","nominal":null},"method":"crush","hint":"Seat the shell in the block, and bring it up to the test load.","plausible":null,"master":{"name":"SHELL","size":60000,"expansion":"11.5","every_minutes":null,"every_pieces":null,"drift":null,"states_unit":false},"guard":{"inside":0,"outside":0},"unit":"mm","balloon":"","point_names":[],"point_hints":[],"formula":"","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null},{"name":"drop","gauges":[""],"limits":{"lower":0,"upper":10000,"source":"drawing","nominal":null},"method":null,"hint":"","plausible":null,"master":null,"guard":{"inside":0,"outside":0},"unit":"mm","balloon":"","point_names":[],"point_hints":[],"formula":"s3[crown] - s3[side]","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null}],"sorting":null,"expansion":null,"charting":{"subgroup":1,"rules":"shift-and-wear","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[],"judging_rules":2,"fixed_order":false,"required_ppk":"1.33","sampling":{"patrol":null,"acceptance":{"aql":null,"level":"II","size":3,"accept":0},"quantity":100,"lot":{"size":3,"accept":0,"reject":1,"severity":null,"discontinued":false,"resubmitted":false}}}'),
	('75241078f6339bf2', 27, '2026-12-21T08:46:04.411048Z', '2c6b254eeefa02f57629c10837c7e057a470945c84e284b1f75f9b368877154e', 'patrol', 'PATROL', NULL, 'op 14', NULL, NULL, NULL, 'bench-1', 'qcstation 0.1.0', '{"part":"PATROL","description":"","characteristics":[{"name":"s3","gauges":["hand"],"limits":{"lower":1968500,"upper":1993900,"source":"drawing","nominal":1981200},"method":null,"hint":"","plausible":null,"master":null,"guard":{"inside":0,"outside":0},"unit":"in","balloon":"","point_names":[],"point_hints":[],"formula":"","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null}],"sorting":null,"expansion":null,"charting":{"subgroup":2,"rules":"shift-and-wear","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[],"judging_rules":2,"fixed_order":false,"required_ppk":null,"sampling":{"patrol":{"size":2,"every_minutes":1},"acceptance":null,"quantity":null,"lot":null}}'),
	('75241078f6339bf2', 38, '2026-12-21T08:47:36.742556Z', 'f6eeda2719286f53f394fe44f056e31998646b312a00539151e0c74f7e18da43', 'shells', 'MAIN', 'ISO 13778 scheme 5: matrix, mixed shells', 'op 14', NULL, NULL, NULL, 'bench-1', 'qcstation 0.1.0', '{"part":"MAIN","description":"ISO 13778 scheme 5: matrix, mixed shells","characteristics":[{"name":"s3","gauges":["wall","wall"],"limits":{"lower":1972000,"upper":1990000,"source":"ISO 13778 scheme 5: matrix, mixed shells","nominal":null},"method":null,"hint":"Measure the crown, at 90° to the split.","plausible":null,"master":null,"guard":{"inside":0,"outside":0},"unit":"mm","balloon":"","point_names":[],"point_hints":[],"formula":"","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null}],"sorting":{"characteristic":"s3","of":"wall","scheme":"ISO 13778 scheme 5: matrix, mixed shells","grading":{"grades":[{"name":"A","range":{"lower":1972000,"upper":1978000},"colour":"blue","paints":["#0b5fd0"]},{"name":"B","range":{"lower":1978000,"upper":1984000},"colour":"yellow","paints":["#ffe119"]},{"name":"C","range":{"lower":1984000,"upper":1990000},"colour":"white","paints":["#ffffff"]}],"edge":"smaller","resolution":null},"every_point":false,"shortest_supply":false,"half":null},"expansion":null,"charting":{"subgroup":1,"rules":"shift-and-wear","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[],"judging_rules":2,"fixed_order":false,"required_ppk":null,"sampling":{"patrol":null,"acceptance":null,"quantity":null,"lot":null}}');


--
-- Data for Name: event; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.event VALUES
	('75241078f6339bf2', 2, '2026-12-21T08:46:04.086841Z', 'e6b677885b2e890225a2bf592253d074b75982ec2720916a4e3b4dbdaf77c1f0', 1, 'mastered', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"master":"SHELL","size":60000,"indicated":105000,"frame":"02A+0000.105\\r","decimals":null,"temperature":null,"drift":null,"excessive":false,"accepted":true}'),
	('75241078f6339bf2', 3, '2026-12-21T08:46:04.141072Z', '77d261c605583abe16a3640eb1decdcd12e3a3e4ab27ddac69fb2f148a9aebe7', 1, 'unmastered', NULL, 2, 'block', NULL, 'op 14', 'redo', NULL),
	('75241078f6339bf2', 4, '2026-12-21T08:46:04.147245Z', 'db3f3f9d5ca27fbd1af2cb42909ca3993baf65ca822dc2a0d213dbfffef536e2', 1, 'mastered', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"master":"SHELL","size":60000,"indicated":100000,"frame":"02A+0000.100\\r","decimals":null,"temperature":null,"drift":null,"excessive":false,"accepted":true}'),
	('75241078f6339bf2', 5, '2026-12-21T08:46:04.167097Z', '32ba25a7fcb7702b740cb5e211034a55299019014722cc801a67fc53dcdfc4de', 1, 'setup', NULL, NULL, 'wall', NULL, 'op 14', NULL, '{"gauge":{"name":"wall","protocol":"mitutoyo-mux","port":"loop://","channel":1,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30},"mode":"live","empty":"","expansion":null},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null,"second":null,"gauge_expansion":null},"zero_frame":null,"second_frame":null}'),
	('75241078f6339bf2', 7, '2026-12-21T08:46:04.167097Z', 'adf5508e52262544c4a9ebd7daa6a05740ad7186d3da09d4425b1b8c2c3d535e', 1, 'scanned', 6, NULL, NULL, 'R-1', 'op 14', NULL, NULL),
	('75241078f6339bf2', 9, '2026-12-21T08:46:04.218433Z', '2bfa73d55bebca7545fdbc99d601b9f26fcc410d5b1ba52c7e3dea51d1f87892', 1, 'setup', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"gauge":{"name":"block","protocol":"mitutoyo-mux","port":"loop://","channel":2,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30},"mode":"live","empty":"","expansion":null},"conditions":{"reversed":false,"zero":100000,"part_temperature":null,"master_temperature":null,"second":null,"gauge_expansion":null},"zero_frame":"02A+0000.100\\r","second_frame":null}'),
	('75241078f6339bf2', 14, '2026-12-21T08:46:04.227380Z', 'a2d2e887646b1cd415ecdef5ee6b1bad97657f135ddd438d87d21a2db4cf4233', 1, 'scanned', 13, NULL, NULL, 'R-2', 'op 14', NULL, NULL),
	('75241078f6339bf2', 15, '2026-12-21T08:46:04.234716Z', '51399e7348a23867ba03243795e1e4e4b8590d636e75b2e3ed3d4cfedbb02565', 1, 'doubted', 13, NULL, NULL, NULL, 'op 14', 'R-3 was scanned before it was finished', NULL),
	('75241078f6339bf2', 16, '2026-12-21T08:46:04.242603Z', 'd3f7cfe070b4e08b203ebd6cf610f8744b29c78ba92337c45b83832f2106e229', 1, 'resolved', 13, 15, NULL, NULL, 'op 14', 'confirmed', NULL),
	('75241078f6339bf2', 22, '2026-12-21T08:46:04.254896Z', '1da566292a1a6cc6b5ba409b938e38e53560df21977e2d5d73e8f0503d0ecccf', 1, 'scanned', 21, NULL, NULL, 'R-3', 'op 14', NULL, NULL),
	('75241078f6339bf2', 28, '2026-12-21T08:46:04.542570Z', '0391cdac2d8f77c6ba87231713e2f30093533c45690203c5f51aee4af6b9627d', 27, 'setup', NULL, NULL, 'hand', NULL, 'op 14', NULL, '{"gauge":{"name":"hand","protocol":"keyboard","port":"","channel":null,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30},"mode":"live","empty":"","expansion":null},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null,"second":null,"gauge_expansion":null},"zero_frame":null,"second_frame":null}'),
	('75241078f6339bf2', 33, '2026-12-21T08:47:34.670395Z', '98d44d15d76d324d6edc22e50bd95bfa6ee55f6a0456ac557b215abbc0140817', 27, 'missed', NULL, NULL, NULL, NULL, 'op 14', NULL, '{"count":1,"first_due":"2026-12-21T08:47:04.542570Z","last_due":"2026-12-21T08:47:04.542570Z"}'),
	('75241078f6339bf2', 39, '2026-12-21T08:47:36.826858Z', '937455b4b8cfe84fd26ccc97ea97029caa1ed01aee6e77c47c74d3f2731c5e99', 38, 'setup', NULL, NULL, 'wall', NULL, 'op 14', NULL, '{"gauge":{"name":"wall","protocol":"mitutoyo-mux","port":"loop://","channel":1,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30},"mode":"live","empty":"","expansion":null},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null,"second":null,"gauge_expansion":null},"zero_frame":null,"second_frame":null}'),
	('75241078f6339bf2', 46, '2026-12-21T08:47:39.576376Z', '2c2bfa8a2a5d5da148bdf5e8eafcabd3844de0785f3d95af38e0fc17bfbf7229', 1, 'excluded', 6, NULL, NULL, 'R-1', 'QE 2', 'set-up piece', NULL),
	('75241078f6339bf2', 47, '2026-12-21T08:47:42.829571Z', '5d375524032af292ba30d6e620565656cdb119fd7794eaa48dc79bee5a5a873c', 1, 'included', 6, 46, NULL, 'R-1', 'QE 2', 'wrong piece named', NULL),
	('75241078f6339bf2', 48, '2026-12-21T08:47:46.714038Z', '9960bebb48358c6ac675afad3b38c74b9d8026043b1d4f55e4e29c16af93047c', 1, 'excluded', 13, NULL, NULL, 'R-2', 'QE 2', 'set-up piece', NULL),
	('75241078f6339bf2', 49, '2026-12-21T08:47:50.313742Z', '285c28e07821a51c16b15d06aedcf4ba6f3326ef06b9a8affd0f228766345665', 38, 'imported', NULL, NULL, 'bccc3444d0edbc41b7021db4dd5c2eb943ea7e5cf8c8a3192cc0b9ae4e6c9dc7', NULL, 'op 14', NULL, '{"file":"walls.csv","hints":{"encoding":null,"sheet":null,"decimal":null,"dates":null,"timezone":null,"columns":[],"unit":null,"odd_rows":null},"pieces":2}'),
	('75241078f6339bf2', 56, '2026-12-21T08:47:53.602852Z', 'c481d20dcb340c54282746fc44a309bf5e1ba4601311e587ff6ed8884e85d666', 38, 'disposed', 53, NULL, 'scrap', 'S-2', 'QE 2', 'too thick', NULL),
	('75241078f6339bf2', 57, '2026-12-21T08:47:57.780434Z', '839cfd81ad78686684e1c62b71b1275abedb001b82a8fa6911321a4abec9e5fd', 38, 'amended', NULL, NULL, '

LOT-7
', NULL, 'QE 2', 'left out', '{"before":{"lot":null},"after":{"lot":"LOT-7"}}'),
	('75241078f6339bf2', 58, '2026-12-21T08:48:02.722215Z', '66dc3c55d839dc47831b3e6a5ea93bb83018b9093dd6d0241ff488bee9e02522', NULL, 'person', NULL, NULL, 'QE 2', NULL, 'QE 2', NULL, '{"what":"added","account":{"role":"quality","enabled":true,"badge":null,"key":"RWQAn9PmT824bofFC1qdXESXdjd3UOJ3I9zsLt/68IMDgfHv6kITb0Xp","key_file":"7009e8389417b189ecd5b07613b7058d.key"}}'),
	('75241078f6339bf2', 59, '2026-12-21T08:48:02.722215Z', 'c1f26d9066aca1f04bb00e6860b92ac5f949e937c804602115f7ecf1c6a38b2b', NULL, 'recovery', NULL, NULL, 'RWScmIdJKUHC/8ipFkGETYwmbHRqecl9gjgS34a140kwBe5ydbkOsYhx', NULL, 'QE 2', NULL, NULL),
	('75241078f6339bf2', 60, '2026-12-21T08:48:07.659751Z', 'bb867d9965fa1a1e243f3135d82c32c8c9c8a27bdc988be8b974f9619a7378ae', NULL, 'person', NULL, NULL, 'op 14', NULL, 'QE 2', NULL, '{"what":"added","account":{"role":"operator","enabled":true,"badge":"1e20f383137ae06c4989e4971e673aa5d1b07143861c50de354f5c1f1a732f9e","key":null,"key_file":null}}'),
	('75241078f6339bf2', 61, '2026-12-21T08:48:11.960518Z', 'c26a82bcc2546bab06cfc34bd47df917bca6a7409ae74907c993fd85f5a48432', NULL, 'denied', NULL, NULL, 'QE 2', NULL, 'QE 2', 'wrong secret', NULL),
	('75241078f6339bf2', 62, '2026-12-21T08:48:14.863636Z', 'ec65e006ceb5b3af4d3fa729d5c300413a02d1b7218d65107f4dbcecbcf56e33', NULL, 'admitted', NULL, NULL, 'QE 2', NULL, 'QE 2', NULL, NULL),
	('75241078f6339bf2', 63, '2026-12-21T08:48:14.904512Z', '2c9ce3b2bf20d7a1be164ad1d995171d31c6a9c1557b3f917eca5419a98b2131', 1, 'closed', NULL, NULL, NULL, NULL, 'QE 2', NULL, NULL),
	('75241078f6339bf2', 64, '2026-12-21T08:48:14.904512Z', 'fe9bc9fbdbc32e01a79f01d5307bc51e5d9df8748b9556081323a392043bc7fe', 1, 'rejected', NULL, NULL, NULL, NULL, 'QE 2', 'crush height', NULL),
	('75241078f6339bf2', 65, '2026-12-21T08:48:14.904512Z', 'a2200d13f9e6891f3ecf54fb011c069e0d920abf803364eb62cace00f5f7ae71', 1, 'signed', NULL, 64, NULL, NULL, 'QE 2', NULL, '{"name":"QE 2","time":"2026-12-21T08:48:14.904512Z","meaning":"rejected","head":"fe9bc9fbdbc32e01a79f01d5307bc51e5d9df8748b9556081323a392043bc7fe","key":"RWQAn9PmT824bofFC1qdXESXdjd3UOJ3I9zsLt/68IMDgfHv6kITb0Xp","value":"ADr/fA4R27Q+G8VlUGkebifAR9FZE7AP/Mm8ipOWcs9RZTUy4g/adeZ3Y4QxakxR7XAMxVuONeuxr/c3BG9bBA=="}');


--
-- Data for Name: head; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.head VALUES
	('75241078f6339bf2', 65, 'a2200d13f9e6891f3ecf54fb011c069e0d920abf803364eb62cace00f5f7ae71');


--
-- Data for Name: piece; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.piece VALUES
	('75241078f6339bf2', 12, '2026-12-21T08:46:04.218433Z', '01c1ad94f70b188d5cb5ea3887ad441c34685d5b2c3940068dd89a8c8c1533dc', 1, 6, 'R-1', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('75241078f6339bf2', 20, '2026-12-21T08:46:04.250114Z', '8840137cbaa49e5b3832dc17bd22e1cd4b141e9d70f7b8d7a946402562994775', 1, 13, 'R-2', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('75241078f6339bf2', 26, '2026-12-21T08:46:04.267384Z', 'd5621ae836285f14fe619233297480adad086cacdc5600769e442944dd8e26cf', 1, 21, 'R-3', 'fail', NULL, NULL, 'crush high by 5 µm', NULL, NULL, NULL, NULL, 'op 14'),
	('75241078f6339bf2', 30, '2026-12-21T08:46:04.542570Z', 'd14e9dd8766c71f772efaec80439ded36676dce1a73ec08276aeb95ff8aaf261', 27, 29, '1', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('75241078f6339bf2', 32, '2026-12-21T08:46:04.554329Z', '0052b6bdc58ff93d8df76222da0813be4b50f8db65c3c354531fbef93167ea4b', 27, 31, '2', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('75241078f6339bf2', 35, '2026-12-21T08:47:36.574966Z', '77874a6e01983e5fba11f52fdf080e4b2ef29617e3c5536cdbe3e986584a4f2f', 27, 34, '3', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('75241078f6339bf2', 37, '2026-12-21T08:47:36.583827Z', 'd51406e319eeb48976817e8c8a86fc10d437312fd18d0c7b1fa9c71ef371e7a3', 27, 36, '4', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('75241078f6339bf2', 42, '2026-12-21T08:47:36.828879Z', '7962a3469c6dc9e6895d5f369ec659bcf208cefc2c0a956f1f240da95545c740', 38, 40, '1', 'pass', 'A', 'blue', NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('75241078f6339bf2', 45, '2026-12-21T08:47:36.833997Z', '10b74f03218247cb65a88608e241e0e48bbf6f521f959532559869a8a207d45f', 38, 43, '2', 'pass', 'B', 'yellow', NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('75241078f6339bf2', 52, '2026-12-21T08:47:50.313742Z', '145abee79e9a92f6dd5560580efaababade1f1db9daaefd6ce1c15adca45dfde', 38, 50, 'S-1', 'pass', 'C', 'white', NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('75241078f6339bf2', 55, '2026-12-21T08:47:50.313742Z', 'f1f352822ef185ab5bad44e57a5f7907bf33ed043f4810d45a548538fe4ea1e7', 38, 53, 'S-2', 'fail', NULL, NULL, 's3 point 2 high by 6 µm', 's3 point 1 high by 5 µm', NULL, NULL, NULL, 'op 14');


--
-- Data for Name: qcstation_migration; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.qcstation_migration VALUES
	(1, false),
	(2, true);


--
-- Data for Name: qcstation_sync; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.qcstation_sync VALUES
	('75241078f6339bf2', NULL, '2026-12-21 08:48:39.261899+00');


--
-- Data for Name: reading; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.reading VALUES
	('75241078f6339bf2', 6, '2026-12-21T08:46:04.167097Z', 'c21ba81e87add68e8894082234189496d11ccafb917b092a01b805c1641128ca', 1, 6, 's3', 1, 1990000, 'pass', 'gauge', 'wall', '01A+0001.990\r', 5, 'op 14'),
	('75241078f6339bf2', 8, '2026-12-21T08:46:04.214726Z', 'bd7480ce4ff4ab349e7f40e44731fed510ea6f562190e5765ac56ffce018b3dc', 1, 6, 's3', 2, 1985000, 'pass', 'gauge', 'wall', '01A+0001.985\r', 5, 'op 14'),
	('75241078f6339bf2', 10, '2026-12-21T08:46:04.218433Z', '1761ff2fbcc8cea69e246879b13ed8d4f84f65ef6fd3d10ca7685f1eb4989d2f', 1, 6, 'crush', 1, 64000, 'pass', 'gauge', 'block', '02A+0000.104\r', 9, 'op 14'),
	('75241078f6339bf2', 11, '2026-12-21T08:46:04.218433Z', '7c6736b5c1b9529ff92b5caddccaa00d3efa0bfe28a39ade9da48a01dab19bba', 1, 6, 'drop', 1, 5000, 'pass', 'computed', NULL, 's3[crown] - s3[side]', NULL, 'op 14'),
	('75241078f6339bf2', 13, '2026-12-21T08:46:04.227380Z', 'fcc9550b7d31e63cd6c8dff934b059a69b66e19c8577aded254242ee7360b6ce', 1, 13, 's3', 1, 1991000, 'pass', 'gauge', 'wall', '01A+0001.991\r', 5, 'op 14'),
	('75241078f6339bf2', 17, '2026-12-21T08:46:04.244327Z', '0bbd33fe9334de8b1a11ca6f75984ce377f0b3f61b8d5588e54ad3a54b5c8e03', 1, 13, 's3', 2, 1986000, 'pass', 'gauge', 'wall', '01A+0001.986\r', 5, 'op 14'),
	('75241078f6339bf2', 18, '2026-12-21T08:46:04.250114Z', '8e3a4ab4d8bc57124f1e7e363113433bfa5bb7df4a5e056ea32668f2ccb745f3', 1, 13, 'crush', 1, 58000, 'pass', 'gauge', 'block', '02A+0000.098\r', 9, 'op 14'),
	('75241078f6339bf2', 19, '2026-12-21T08:46:04.250114Z', '12307306da4df879d0d4b1585b0e2dddf1e6f58b824cb25411f2c2ebeb803d4f', 1, 13, 'drop', 1, 5000, 'pass', 'computed', NULL, 's3[crown] - s3[side]', NULL, 'op 14'),
	('75241078f6339bf2', 21, '2026-12-21T08:46:04.254896Z', '2464eabb3e69b2b562f89fb14cdb2e3a2ea9065f05a5539d395aab1910435ec2', 1, 21, 's3', 1, 1989000, 'pass', 'gauge', 'wall', '01A+0001.989\r', 5, 'op 14'),
	('75241078f6339bf2', 23, '2026-12-21T08:46:04.262498Z', 'aa6658a6e2fd1209ac7eb9a5aa0185548a80dd2fd6f8ba6d1854aa30d58ffdb1', 1, 21, 's3', 2, 1984000, 'pass', 'gauge', 'wall', '01A+0001.984\r', 5, 'op 14'),
	('75241078f6339bf2', 24, '2026-12-21T08:46:04.267384Z', 'f1bbd3bdbc5b8d95ecac23c4469cf279d4947526fe3e42e2e587f29f8ef1fe36', 1, 21, 'crush', 1, 85000, 'fail', 'gauge', 'block', '02A+0000.125\r', 9, 'op 14'),
	('75241078f6339bf2', 25, '2026-12-21T08:46:04.267384Z', '06ecad3d905917243ddf0196200b1c0adc7df1bc0385f91c2ac5c61e6c788f4b', 1, 21, 'drop', 1, 5000, 'pass', 'computed', NULL, 's3[crown] - s3[side]', NULL, 'op 14'),
	('75241078f6339bf2', 29, '2026-12-21T08:46:04.542570Z', '35840b11e226434287bf1fa9924da4a46b6af3cb67e87fd37a9c017156ca6ede', 27, 29, 's3', 1, 1981000, 'pass', 'typed', 'hand', '1.981', 28, 'op 14'),
	('75241078f6339bf2', 31, '2026-12-21T08:46:04.554329Z', '80dcdbe8c3449723b1bd2507b26d4e10e717a597ab2bdcda56c7f8b3318b59bf', 27, 31, 's3', 1, 1983000, 'pass', 'typed', 'hand', '1.983', 28, 'op 14'),
	('75241078f6339bf2', 34, '2026-12-21T08:47:36.574966Z', '476f59a0ccee304b7868e2e642b4be63c299a58c00eb51755804ea5b51859d8b', 27, 34, 's3', 1, 1979000, 'pass', 'typed', 'hand', '1.979', 28, 'op 14'),
	('75241078f6339bf2', 36, '2026-12-21T08:47:36.583827Z', 'df17c7e8c4c7684e5925c91cb305835d5c71ef301b8b344b09f1f6ea2c9fa854', 27, 36, 's3', 1, 1982000, 'pass', 'typed', 'hand', '1.982', 28, 'op 14'),
	('75241078f6339bf2', 40, '2026-12-21T08:47:36.826858Z', '1e52c1d691cfd87f9a69026f080f7dc8576dfbb0661a4d2bf9e9e7b5148a47f7', 38, 40, 's3', 1, 1977000, 'pass', 'gauge', 'wall', '01A+0001.977\r', 39, 'op 14'),
	('75241078f6339bf2', 41, '2026-12-21T08:47:36.828879Z', '2ec765e2284d68fac1f9f0007565910df469094490bfb7c2282b5b0dcc027fa8', 38, 40, 's3', 2, 1976000, 'pass', 'gauge', 'wall', '01A+0001.976\r', 39, 'op 14'),
	('75241078f6339bf2', 43, '2026-12-21T08:47:36.830609Z', 'fca0f146b986d6937a4a0f4107e0d71db7f1af5dca5ee7e6fbbf680aebed67c4', 38, 43, 's3', 1, 1980000, 'pass', 'gauge', 'wall', '01A+0001.980\r', 39, 'op 14'),
	('75241078f6339bf2', 44, '2026-12-21T08:47:36.833997Z', '78bab1132194a211b6777af50c4d823515e0613d655f0a12dbd4a49fd080ab65', 38, 43, 's3', 2, 1981000, 'pass', 'gauge', 'wall', '01A+0001.981\r', 39, 'op 14'),
	('75241078f6339bf2', 50, '2026-12-21T08:47:50.313742Z', 'b8a18736ca660c903e3ce5c3279e0f0b352979aca39d96b16550c9660e722bcb', 38, 50, 's3', 1, 1985000, 'pass', 'imported', NULL, '1.985 mm', NULL, 'op 14'),
	('75241078f6339bf2', 51, '2026-12-21T08:47:50.313742Z', '40a7c64fb2e19c4a991dd739054de5e82f59a2e9afac737587d27d114751642a', 38, 50, 's3', 2, 1986000, 'pass', 'imported', NULL, '1.986 mm', NULL, 'op 14'),
	('75241078f6339bf2', 53, '2026-12-21T08:47:50.313742Z', 'b78bbe4bfbf29a8e2c031bb83f80565e66ba39a7871af33bbe1de202f70c4498', 38, 53, 's3', 1, 1995000, 'fail', 'imported', NULL, '1.995 mm', NULL, 'op 14'),
	('75241078f6339bf2', 54, '2026-12-21T08:47:50.313742Z', '97ba627e02838e3ddd2c168e4943b5bfa4bad3f1c734bcea6549792b90da3b7f', 38, 53, 's3', 2, 1996000, 'fail', 'imported', NULL, '1.996 mm', NULL, 'op 14');


--
-- Name: batch batch_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.batch
    ADD CONSTRAINT batch_pkey PRIMARY KEY (station, seq);


--
-- Name: event event_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.event
    ADD CONSTRAINT event_pkey PRIMARY KEY (station, seq);


--
-- Name: head head_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.head
    ADD CONSTRAINT head_pkey PRIMARY KEY (station);


--
-- Name: piece piece_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.piece
    ADD CONSTRAINT piece_pkey PRIMARY KEY (station, seq);


--
-- Name: qcstation_migration qcstation_format_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.qcstation_migration
    ADD CONSTRAINT qcstation_format_pkey PRIMARY KEY (version);


--
-- Name: qcstation_sync qcstation_sync_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.qcstation_sync
    ADD CONSTRAINT qcstation_sync_pkey PRIMARY KEY (station);


--
-- Name: reading reading_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.reading
    ADD CONSTRAINT reading_pkey PRIMARY KEY (station, seq);


--
-- Name: reading reading_source_check; Type: CHECK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE public.reading
    ADD CONSTRAINT reading_source_check CHECK ((source = ANY (ARRAY['gauge'::text, 'typed'::text, 'imported'::text, 'computed'::text]))) NOT VALID;


--
-- Name: batch_by_name; Type: INDEX; Schema: public; Owner: -
--

CREATE UNIQUE INDEX batch_by_name ON public.batch USING btree (name, station);


--
-- Name: batch_by_part; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX batch_by_part ON public.batch USING btree (part);


--
-- Name: batch_by_time; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX batch_by_time ON public.batch USING btree ("time");


--
-- Name: event_by_batch; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX event_by_batch ON public.event USING btree (batch, station, seq);


--
-- Name: event_by_piece; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX event_by_piece ON public.event USING btree (piece, batch, kind);


--
-- Name: event_by_serial; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX event_by_serial ON public.event USING btree (serial);


--
-- Name: event_by_subject; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX event_by_subject ON public.event USING btree (kind, subject, station, seq);


--
-- Name: event_by_time; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX event_by_time ON public.event USING btree (kind, "time") WHERE (batch IS NULL);


--
-- Name: piece_by_batch; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX piece_by_batch ON public.piece USING btree (batch, station, seq);


--
-- Name: piece_by_serial; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX piece_by_serial ON public.piece USING btree (serial);


--
-- Name: reading_by_batch; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX reading_by_batch ON public.reading USING btree (batch, station, seq);


--
-- Name: reading_by_time; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX reading_by_time ON public.reading USING btree ("time") WHERE (setup IS NOT NULL);


--
-- Name: batch append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.batch FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: event append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.event FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: head append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR TRUNCATE ON public.head FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: piece append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.piece FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: reading append_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON public.reading FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: head forward_only; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER forward_only BEFORE UPDATE ON public.head FOR EACH ROW WHEN (((new.seq <= old.seq) OR (new.station <> old.station))) EXECUTE FUNCTION public.qcstation_refuse();


--
-- Name: head note_sync; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER note_sync BEFORE INSERT ON public.head FOR EACH ROW EXECUTE FUNCTION public.qcstation_note_sync();


--
-- Name: batch own_station; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER own_station AFTER INSERT ON public.batch REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_check_entries();


--
-- Name: event own_station; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER own_station AFTER INSERT ON public.event REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_check_entries();


--
-- Name: piece own_station; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER own_station AFTER INSERT ON public.piece REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_check_entries();


--
-- Name: reading own_station; Type: TRIGGER; Schema: public; Owner: -
--

CREATE TRIGGER own_station AFTER INSERT ON public.reading REFERENCING NEW TABLE AS added FOR EACH STATEMENT EXECUTE FUNCTION public.qcstation_check_entries();


--
-- Name: event event_station_batch_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.event
    ADD CONSTRAINT event_station_batch_fkey FOREIGN KEY (station, batch) REFERENCES public.batch(station, seq);


--
-- Name: piece piece_station_batch_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.piece
    ADD CONSTRAINT piece_station_batch_fkey FOREIGN KEY (station, batch) REFERENCES public.batch(station, seq);


--
-- Name: reading reading_station_batch_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.reading
    ADD CONSTRAINT reading_station_batch_fkey FOREIGN KEY (station, batch) REFERENCES public.batch(station, seq);


--
-- Name: head; Type: ROW SECURITY; Schema: public; Owner: -
--

ALTER TABLE public.head ENABLE ROW LEVEL SECURITY;

--
-- Name: head own_station; Type: POLICY; Schema: public; Owner: -
--

CREATE POLICY own_station ON public.head USING (true) WITH CHECK (public.qcstation_require_login(station));


--
-- Name: qcstation_sync; Type: ROW SECURITY; Schema: public; Owner: -
--

ALTER TABLE public.qcstation_sync ENABLE ROW LEVEL SECURITY;

--
-- Name: qcstation_sync read_all; Type: POLICY; Schema: public; Owner: -
--

CREATE POLICY read_all ON public.qcstation_sync FOR SELECT USING (true);


--
-- Name: FUNCTION qcstation_note_sync(); Type: ACL; Schema: public; Owner: -
--

REVOKE ALL ON FUNCTION public.qcstation_note_sync() FROM PUBLIC;


--
-- Name: TABLE qcstation_format; Type: ACL; Schema: public; Owner: -
--

GRANT SELECT ON TABLE public.qcstation_format TO PUBLIC;


--
-- Name: TABLE qcstation_sync; Type: ACL; Schema: public; Owner: -
--

GRANT SELECT ON TABLE public.qcstation_sync TO PUBLIC;


--
-- PostgreSQL database dump complete
--


