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
	('0622aa17e977e1a2', 1, '2026-12-21T06:44:40.975756Z', 'cdc4f1e41afaca5eef27f1cc26ce51041d8139afa1c0e313c1fa2b0847c7c581', 'rods', 'ROD', NULL, 'op 14', NULL, NULL, NULL, 'bench-1', 'qcstation 0.1.0', '{"part":"ROD","description":"","characteristics":[{"name":"s3","gauges":["wall","wall"],"limits":{"lower":1970000,"upper":2000000,"source":"drawing"},"method":null,"hint":"","plausible":null,"master":null,"guard":{"inside":0,"outside":0},"unit":"mm","balloon":"","point_names":["crown","side"],"point_hints":[],"formula":"","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null},{"name":"crush","gauges":["block"],"limits":{"lower":40000,"upper":80000,"source":"drawing"},"method":"crush","hint":"Seat the shell in the block, and bring it up to the test load.","plausible":null,"master":{"name":"SHELL","size":60000,"expansion":"11.5","every_minutes":null,"every_pieces":null,"drift":null,"states_unit":false},"guard":{"inside":0,"outside":0},"unit":"mm","balloon":"","point_names":[],"point_hints":[],"formula":"","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null},{"name":"drop","gauges":[""],"limits":{"lower":0,"upper":10000,"source":"drawing"},"method":null,"hint":"","plausible":null,"master":null,"guard":{"inside":0,"outside":0},"unit":"mm","balloon":"","point_names":[],"point_hints":[],"formula":"s3[crown] - s3[side]","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null}],"sorting":null,"expansion":null,"charting":{"subgroup":1,"rules":"shift-and-wear","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[],"judging_rules":2,"fixed_order":false,"required_ppk":"1.33","sampling":{"patrol":null,"acceptance":{"aql":null,"level":"II","size":3,"accept":0},"quantity":100,"lot":{"size":3,"accept":0,"reject":1,"severity":null,"discontinued":false,"resubmitted":false}}}'),
	('0622aa17e977e1a2', 27, '2026-12-21T06:44:41.120970Z', '625fe0d6bc863a4bc693f8a7faee2aed5b4d17ae30b3829b3944d98007d6f3cf', 'patrol', 'PATROL', NULL, 'op 14', NULL, NULL, NULL, 'bench-1', 'qcstation 0.1.0', '{"part":"PATROL","description":"","characteristics":[{"name":"s3","gauges":["hand"],"limits":{"lower":1968500,"upper":1993900,"source":"drawing"},"method":null,"hint":"","plausible":null,"master":null,"guard":{"inside":0,"outside":0},"unit":"in","balloon":"","point_names":[],"point_hints":[],"formula":"","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null}],"sorting":null,"expansion":null,"charting":{"subgroup":2,"rules":"shift-and-wear","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[],"judging_rules":2,"fixed_order":false,"required_ppk":null,"sampling":{"patrol":{"size":2,"every_minutes":1},"acceptance":null,"quantity":null,"lot":null}}'),
	('0622aa17e977e1a2', 38, '2026-12-21T06:46:13.222647Z', 'f1c40c2926006dc6204638eaaa9d045e0b3057ceae299186bd89f6005f0f8324', 'shells', 'MAIN', 'ISO 13778 scheme 5: matrix, mixed shells', 'op 14', NULL, NULL, NULL, 'bench-1', 'qcstation 0.1.0', '{"part":"MAIN","description":"ISO 13778 scheme 5: matrix, mixed shells","characteristics":[{"name":"s3","gauges":["wall","wall"],"limits":{"lower":1972000,"upper":1990000,"source":"ISO 13778 scheme 5: matrix, mixed shells"},"method":null,"hint":"Measure the crown, at 90° to the split.","plausible":null,"master":null,"guard":{"inside":0,"outside":0},"unit":"mm","balloon":"","point_names":[],"point_hints":[],"formula":"","second_master":null,"clamping":{"load":null,"block":"","diameter":null},"least_samples":0,"distribution":null}],"sorting":{"characteristic":"s3","of":"wall","scheme":"ISO 13778 scheme 5: matrix, mixed shells","grading":{"grades":[{"name":"A","range":{"lower":1972000,"upper":1978000},"colour":"blue","paints":["#0b5fd0"]},{"name":"B","range":{"lower":1978000,"upper":1984000},"colour":"yellow","paints":["#ffe119"]},{"name":"C","range":{"lower":1984000,"upper":1990000},"colour":"white","paints":["#ffffff"]}],"edge":"smaller","resolution":null},"every_point":false,"shortest_supply":false,"half":null},"expansion":null,"charting":{"subgroup":1,"rules":"shift-and-wear","baseline":"","controls":{}},"drawing":"","revision":"","customer_part":"","notes":[],"judging_rules":2,"fixed_order":false,"required_ppk":null,"sampling":{"patrol":null,"acceptance":null,"quantity":null,"lot":null}}');


--
-- Data for Name: event; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.event VALUES
	('0622aa17e977e1a2', 2, '2026-12-21T06:44:41.045399Z', '75b4b5ca8fa5bfc29526c5e4d0bbab5d183156264ae270e2d30024fd37534391', 1, 'mastered', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"master":"SHELL","size":60000,"indicated":105000,"frame":"02A+0000.105\\r","decimals":null,"temperature":null,"drift":null,"excessive":false,"accepted":true}'),
	('0622aa17e977e1a2', 3, '2026-12-21T06:44:41.050201Z', 'c967bb53e108a8f46555096bc01ccffad04d80797d7f1f0075afe0228725d1ff', 1, 'unmastered', NULL, 2, 'block', NULL, 'op 14', 'redo', NULL),
	('0622aa17e977e1a2', 4, '2026-12-21T06:44:41.053193Z', '86e3ec24ddb1b57eab189d2970447b89eb6d578cfab01c9e412da38a4d9fab52', 1, 'mastered', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"master":"SHELL","size":60000,"indicated":100000,"frame":"02A+0000.100\\r","decimals":null,"temperature":null,"drift":null,"excessive":false,"accepted":true}'),
	('0622aa17e977e1a2', 5, '2026-12-21T06:44:41.064760Z', '1c3ffbbe72f96ddaa14835e0795172c400a456a7ac3184d249ce5da4cc3b5322', 1, 'setup', NULL, NULL, 'wall', NULL, 'op 14', NULL, '{"gauge":{"name":"wall","protocol":"mitutoyo-mux","port":"loop://","channel":1,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30},"mode":"live","empty":"","expansion":null},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null,"second":null,"gauge_expansion":null},"zero_frame":null,"second_frame":null}'),
	('0622aa17e977e1a2', 7, '2026-12-21T06:44:41.065506Z', '70d64a4cf1e6649699f18edeea41502340a3f10c92e08bb9322ac1d2ea0f1249', 1, 'scanned', 6, NULL, NULL, 'R-1', 'op 14', NULL, NULL),
	('0622aa17e977e1a2', 9, '2026-12-21T06:44:41.068574Z', '93ef7d0daed6f43237f138afc30d4771e0b5411b4704b2600af7512b5c7ceabe', 1, 'setup', NULL, NULL, 'block', NULL, 'op 14', NULL, '{"gauge":{"name":"block","protocol":"mitutoyo-mux","port":"loop://","channel":2,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30},"mode":"live","empty":"","expansion":null},"conditions":{"reversed":false,"zero":100000,"part_temperature":null,"master_temperature":null,"second":null,"gauge_expansion":null},"zero_frame":"02A+0000.100\\r","second_frame":null}'),
	('0622aa17e977e1a2', 14, '2026-12-21T06:44:41.071315Z', '45f90d515ee30b148e1107af9466b2cd898fa9e25d238ab19bda83a608969953', 1, 'scanned', 13, NULL, NULL, 'R-2', 'op 14', NULL, NULL),
	('0622aa17e977e1a2', 15, '2026-12-21T06:44:41.072343Z', '78001387e3d26cc91f8265560e7b2f2161472a569cffc363ea34bc5f40acd235', 1, 'doubted', 13, NULL, NULL, NULL, 'op 14', 'R-3 was scanned before it was finished', NULL),
	('0622aa17e977e1a2', 16, '2026-12-21T06:44:41.073205Z', '41e2d6fe0309b0514dd6df0e37901a2bab886fb45102201ed8b6c3731e279921', 1, 'resolved', 13, 15, NULL, NULL, 'op 14', 'confirmed', NULL),
	('0622aa17e977e1a2', 22, '2026-12-21T06:44:41.077528Z', 'c6fed20b672a24606a2ee80a7e7477ff7900d39275284019dc1eced4817b87c8', 1, 'scanned', 21, NULL, NULL, 'R-3', 'op 14', NULL, NULL),
	('0622aa17e977e1a2', 28, '2026-12-21T06:44:41.158620Z', '65b93052456513ea1b9735d34cca0704650ee281df28bd3e6efd5d91b46abfa6', 27, 'setup', NULL, NULL, 'hand', NULL, 'op 14', NULL, '{"gauge":{"name":"hand","protocol":"keyboard","port":"","channel":null,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30},"mode":"live","empty":"","expansion":null},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null,"second":null,"gauge_expansion":null},"zero_frame":null,"second_frame":null}'),
	('0622aa17e977e1a2', 33, '2026-12-21T06:46:11.170951Z', 'd461f4659c6580469167ead034d841ffcc2ab979f2cf5f1215319162f89e646a', 27, 'missed', NULL, NULL, NULL, NULL, 'op 14', NULL, '{"count":1,"first_due":"2026-12-21T06:45:41.159359Z","last_due":"2026-12-21T06:45:41.159359Z"}'),
	('0622aa17e977e1a2', 39, '2026-12-21T06:46:13.255198Z', 'eb35a747c688cd335f558fe3ed3076c766a293872893fbf53b1a35c2fff09368', 38, 'setup', NULL, NULL, 'wall', NULL, 'op 14', NULL, '{"gauge":{"name":"wall","protocol":"mitutoyo-mux","port":"loop://","channel":1,"unit":"mm","trigger":"button","timeout":0.5,"options":{},"line":{},"settle":{"band":1000,"seconds":0.5,"leave":100000,"lower":null,"upper":null},"fixture":"","decimals":null,"reversed":false,"uncertainty":null,"calibration":{"asset":"","certificate":"","due":null,"warn_days":30},"mode":"live","empty":"","expansion":null},"conditions":{"reversed":false,"zero":0,"part_temperature":null,"master_temperature":null,"second":null,"gauge_expansion":null},"zero_frame":null,"second_frame":null}'),
	('0622aa17e977e1a2', 46, '2026-12-21T06:46:14.499651Z', 'fb46ad80e080349a0aa503605a7ebc5151af31007dc4c43e994927a99b7df487', 1, 'excluded', 6, NULL, NULL, 'R-1', 'QE 2', 'set-up piece', NULL),
	('0622aa17e977e1a2', 47, '2026-12-21T06:46:15.829763Z', 'df93c69f9210f37a3ca054ce15c78d23db68b5ab334e204f94827b6914ee6047', 1, 'included', 6, 46, NULL, 'R-1', 'QE 2', 'wrong piece named', NULL),
	('0622aa17e977e1a2', 48, '2026-12-21T06:46:17.218294Z', 'f32768686b9bb46a2e03013bbe008cdde83df684f1ac35e0c3063db2eec37018', 1, 'excluded', 13, NULL, NULL, 'R-2', 'QE 2', 'set-up piece', NULL),
	('0622aa17e977e1a2', 49, '2026-12-21T06:46:18.328811Z', '750c73071a7ba21df423fa9894cf4d7535b9dd7f8824e0eac2b3df3505591eeb', 1, 'closed', NULL, NULL, NULL, NULL, 'QE 2', NULL, NULL),
	('0622aa17e977e1a2', 50, '2026-12-21T06:46:18.335063Z', 'e3044428591030abc66c28c3e621586b93b93ea2c84fe74f86ce1b32825ce627', 1, 'rejected', NULL, NULL, NULL, NULL, 'QE 2', 'crush height', NULL);


--
-- Data for Name: head; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.head VALUES
	('0622aa17e977e1a2', 50, 'e3044428591030abc66c28c3e621586b93b93ea2c84fe74f86ce1b32825ce627');


--
-- Data for Name: piece; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.piece VALUES
	('0622aa17e977e1a2', 12, '2026-12-21T06:44:41.069125Z', '11c796a77e05b5f1e2a635c192896f5c8f888434d3f7db413ec0053b61b87e0a', 1, 6, 'R-1', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('0622aa17e977e1a2', 20, '2026-12-21T06:44:41.075785Z', 'f0781b218c8e9feae060340b5168c17fb76a82fe0cb20a4751661798a4644bd1', 1, 13, 'R-2', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('0622aa17e977e1a2', 26, '2026-12-21T06:44:41.080052Z', '52d10aa694577cae761fff96ed0d8fbd6b27bebb425028c683d31fbfa758e851', 1, 21, 'R-3', 'fail', NULL, NULL, 'crush high by 5 µm', NULL, NULL, NULL, NULL, 'op 14'),
	('0622aa17e977e1a2', 30, '2026-12-21T06:44:41.159359Z', '6567c3347854e0726dc1dcddde649d719b271c52ce17ed06683b7f6eec8dfe17', 27, 29, '1', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('0622aa17e977e1a2', 32, '2026-12-21T06:44:41.165108Z', 'cea1654c39bb3e61fe05c93a14b76f5f5e939213ff541559d30f9cf9d21db127', 27, 31, '2', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('0622aa17e977e1a2', 35, '2026-12-21T06:46:13.169703Z', 'b20aba614a7491a299ff7c06793ffd89f33c9ad54aa0ea06d8db1aa5d0ba648c', 27, 34, '3', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('0622aa17e977e1a2', 37, '2026-12-21T06:46:13.175790Z', '7e076714fb3eb4fc7c6e37b885706c0ee86ff87cca4beb9474bc90a7bd21528a', 27, 36, '4', 'pass', NULL, NULL, NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('0622aa17e977e1a2', 42, '2026-12-21T06:46:13.258248Z', '0255e6b0a2398e7a5c4150682f3ecc508d7c6676532532618f48c0db2ef5b1eb', 38, 40, '1', 'pass', 'A', 'blue', NULL, NULL, NULL, NULL, NULL, 'op 14'),
	('0622aa17e977e1a2', 45, '2026-12-21T06:46:13.261213Z', '943d3bfff0b534e6a4787e7aaedb2f5db6e390df35295003a349115dbda2e17b', 38, 43, '2', 'pass', 'B', 'yellow', NULL, NULL, NULL, NULL, NULL, 'op 14');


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
	('0622aa17e977e1a2', NULL, '2026-12-21 08:17:22.582647+00');


--
-- Data for Name: reading; Type: TABLE DATA; Schema: public; Owner: -
--

INSERT INTO public.reading VALUES
	('0622aa17e977e1a2', 6, '2026-12-21T06:44:41.065039Z', '2e1a4470ab030ba9ac69713a537075199806ee577eb809daed45b07e4b1f02c3', 1, 6, 's3', 1, 1990000, 'pass', 'gauge', 'wall', '01A+0001.990\r', 5, 'op 14'),
	('0622aa17e977e1a2', 8, '2026-12-21T06:44:41.067178Z', 'e044ed3718b4551398020691c806b336d9a934721db6906e905dbf590d7ef65d', 1, 6, 's3', 2, 1985000, 'pass', 'gauge', 'wall', '01A+0001.985\r', 5, 'op 14'),
	('0622aa17e977e1a2', 10, '2026-12-21T06:44:41.068724Z', '22bb57b7fd0a12e3f14020867b4180010474890eb9734c27848fd2a5606a25d6', 1, 6, 'crush', 1, 64000, 'pass', 'gauge', 'block', '02A+0000.104\r', 9, 'op 14'),
	('0622aa17e977e1a2', 11, '2026-12-21T06:44:41.068949Z', 'fcda2c73c39f25fd71db8db2c8ea79ee20b9e344a7c1e387264f15a641f98210', 1, 6, 'drop', 1, 5000, 'pass', 'computed', NULL, 's3[crown] - s3[side]', NULL, 'op 14'),
	('0622aa17e977e1a2', 13, '2026-12-21T06:44:41.071118Z', 'db9f7b9816bc468178c2fb2b246fa774a7e881ef44ae6999ca5d4e89e79eb874', 1, 13, 's3', 1, 1991000, 'pass', 'gauge', 'wall', '01A+0001.991\r', 5, 'op 14'),
	('0622aa17e977e1a2', 17, '2026-12-21T06:44:41.074282Z', 'cbb5cbc0d2c550a4f7ef9287a598e56c48844da447a36fce272982fe267eddf3', 1, 13, 's3', 2, 1986000, 'pass', 'gauge', 'wall', '01A+0001.986\r', 5, 'op 14'),
	('0622aa17e977e1a2', 18, '2026-12-21T06:44:41.075402Z', '181be2ddda1b5ca96eadca27d4de8df7fa99536bddc571d0add37096127e7f88', 1, 13, 'crush', 1, 58000, 'pass', 'gauge', 'block', '02A+0000.098\r', 9, 'op 14'),
	('0622aa17e977e1a2', 19, '2026-12-21T06:44:41.075638Z', '792517c3f34377659811f675cce83825d474ba9b93fd186d6f42a74ab7ed4408', 1, 13, 'drop', 1, 5000, 'pass', 'computed', NULL, 's3[crown] - s3[side]', NULL, 'op 14'),
	('0622aa17e977e1a2', 21, '2026-12-21T06:44:41.077392Z', '999c7e45a4e0c0645a20513e9859ebe1b1de57303370d1361b732f3288549085', 1, 21, 's3', 1, 1989000, 'pass', 'gauge', 'wall', '01A+0001.989\r', 5, 'op 14'),
	('0622aa17e977e1a2', 23, '2026-12-21T06:44:41.078653Z', '3e2ec8b965c649aa7c038008e34cfd2921a00203eeec0e6b3a93ebf2683f197a', 1, 21, 's3', 2, 1984000, 'pass', 'gauge', 'wall', '01A+0001.984\r', 5, 'op 14'),
	('0622aa17e977e1a2', 24, '2026-12-21T06:44:41.079714Z', '3909ce71678d92d5271f7ec1c81f17796817828a99e559332523f19a2009ccc9', 1, 21, 'crush', 1, 85000, 'fail', 'gauge', 'block', '02A+0000.125\r', 9, 'op 14'),
	('0622aa17e977e1a2', 25, '2026-12-21T06:44:41.079904Z', '5e352dfe10ce01c532d90be5a6055db767d83ceefebcbc68fe241487e3112f14', 1, 21, 'drop', 1, 5000, 'pass', 'computed', NULL, 's3[crown] - s3[side]', NULL, 'op 14'),
	('0622aa17e977e1a2', 29, '2026-12-21T06:44:41.158928Z', '27d83943e4aa2620b200eca576ad0b7d28e549760ffebd79ee0facd98e26783a', 27, 29, 's3', 1, 1981000, 'pass', 'typed', 'hand', '1.981', 28, 'op 14'),
	('0622aa17e977e1a2', 31, '2026-12-21T06:44:41.164739Z', '4e0bcc3d420d1cf8c54cd5467f25b670479a5570d6741154567b1d7f1cf2b3fe', 27, 31, 's3', 1, 1983000, 'pass', 'typed', 'hand', '1.983', 28, 'op 14'),
	('0622aa17e977e1a2', 34, '2026-12-21T06:46:13.169329Z', 'dbaa7cba1ac5b6506810fa58775ee933a13a416a2c6d2d95ed50267411fd9365', 27, 34, 's3', 1, 1979000, 'pass', 'typed', 'hand', '1.979', 28, 'op 14'),
	('0622aa17e977e1a2', 36, '2026-12-21T06:46:13.175432Z', '296f7ff2dd28f9d36997145112d2ad975ad21624f60ec24792564f40626e01d5', 27, 36, 's3', 1, 1982000, 'pass', 'typed', 'hand', '1.982', 28, 'op 14'),
	('0622aa17e977e1a2', 40, '2026-12-21T06:46:13.255559Z', '85dda527046b48ca6ed5e8bbda924ac30df5c7c03dca3cbf6fa9174dea5bfc33', 38, 40, 's3', 1, 1977000, 'pass', 'gauge', 'wall', '01A+0001.977\r', 39, 'op 14'),
	('0622aa17e977e1a2', 41, '2026-12-21T06:46:13.257919Z', '6e479b09e57c0e0a93f33a3b4c3383dc61a282de171f90e06dcc298f6dcf2e51', 38, 40, 's3', 2, 1976000, 'pass', 'gauge', 'wall', '01A+0001.976\r', 39, 'op 14'),
	('0622aa17e977e1a2', 43, '2026-12-21T06:46:13.259901Z', 'c340a0ddf44136cc915d10568e8dc0a0446f3544da8ff26ddf8fc84b4ffe524e', 38, 43, 's3', 1, 1980000, 'pass', 'gauge', 'wall', '01A+0001.980\r', 39, 'op 14'),
	('0622aa17e977e1a2', 44, '2026-12-21T06:46:13.260982Z', '68fff6350857bdf4c08e759fdf2f7ccc0861fb154d0eb574446592e363dda747', 38, 43, 's3', 2, 1981000, 'pass', 'gauge', 'wall', '01A+0001.981\r', 39, 'op 14');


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


